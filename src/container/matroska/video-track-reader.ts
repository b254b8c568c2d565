import { latin1 } from '../../foundation/byte-reader.js';
import type { VideoFormat } from '../../media/media-format.js';
import type { MediaSample, TrackSegment } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import { framesOf, type Block } from './block.js';
import { nsToUs } from './nanoseconds.js';
import type { TrackEntry } from './track-entry.js';

const PRORES_HEADER_BYTES = 8;

/** Turns the blocks of a video track into samples. */
export class VideoTrackReader {
  /** Undefined if its first block lies far into the file. */
  readonly startUs: number | undefined;
  private readonly segment: TrackSegment;

  constructor(
    readonly entry: TrackEntry,
    private readonly trackIndex: number,
    private readonly format: VideoFormat,
    firstBlocks: readonly Block[],
  ) {
    this.segment = { format, startUs: -Infinity, endUs: Infinity };
    this.startUs = firstBlocks[0] && this.timeUs(firstBlocks[0]);
  }

  timeUs(block: Block): number {
    return nsToUs(block.timeNs - this.entry.codecDelayNs);
  }

  /** Some muxers leave ReferenceBlock out of block groups, which marks them all as key frames; VP8 and VP9 say better. */
  isSync(block: Block): boolean {
    const { mime, encrypted } = this.format;
    if (!block.isKeyframe) return mime === Mime.PRORES || mime === Mime.MJPEG;
    if (encrypted || (mime !== Mime.VP8 && mime !== Mime.VP9)) return true;
    const first = framesOf(block, this.entry.encoding)[0]?.[0] ?? 0;
    if (mime === Mime.VP8) return (first & 1) === 0;
    // After the marker and the profile, which is a bit longer for profile 3: show_existing_frame and frame_type.
    return (first & ((first & 0x30) === 0x30 ? 0x06 : 0x0c)) === 0;
  }

  endUs(block: Block): number {
    return this.timeUs(block) + nsToUs(block.durationNs ?? this.entry.defaultDurationNs);
  }

  samples(block: Block): MediaSample[] {
    const { trackIndex, segment, entry } = this;
    const frames = framesOf(block, entry.encoding);
    const frameNs = block.durationNs ? block.durationNs / frames.length : entry.defaultDurationNs;
    return frames.map((frame, index) => {
      const data = this.format.mime === Mime.PRORES ? withProResHeader(frame) : frame;
      const timeUs = this.timeUs(block) + nsToUs(index * frameNs);
      return { kind: 'sample', trackIndex, segment, data, timeUs, isSync: index === 0 && this.isSync(block) };
    });
  }
}

/** Matroska leaves out the size and type that each frame starts with. */
function withProResHeader(frame: Uint8Array): Uint8Array {
  if (latin1(frame, 4, PRORES_HEADER_BYTES) === 'icpf') return frame;
  const header = Buffer.alloc(PRORES_HEADER_BYTES);
  header.write('icpf', header.writeUInt32BE(PRORES_HEADER_BYTES + frame.length), 'latin1');
  return Buffer.concat([header, frame]);
}
