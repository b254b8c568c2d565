import { MediaError } from '../../foundation/errors.js';
import { buildSoleFlacBlock, FLAC_MARKER, FLAC_STREAM_INFO_OFFSET } from '../../media/codec-config/flac-blocks.js';
import { buildFlacStreamInfo, parseFlacStreamInfo } from '../../media/codec-config/flac.js';
import type { MediaFormat } from '../../media/media-format.js';
import { BatchingWriter, type BatchLayout, type TrackBatch } from '../batching-writer.js';
import type { MediaWriter } from '../media-writer.js';
import type { RecordingFile } from '../recording-file.js';
import { FrameAppender } from './frame-appender.js';

/** The most that a frame's header grows by when it gets another number. */
const RENUMBERING_BYTES = 8;

export async function createFlacWriter(file: RecordingFile, formats: readonly MediaFormat[]): Promise<MediaWriter> {
  const [format] = formats;
  if (!format?.codecConfig || formats.length > 1) throw new MediaError('unsupported', 'FLAC holds one track of sound');
  const layout = parseFlacStreamInfo(format.codecConfig);
  const { minBlockFrames, maxBlockFrames } = layout;
  await file.append([
    Buffer.from(FLAC_MARKER),
    buildSoleFlacBlock(buildFlacStreamInfo(layout, { minBlockFrames, maxBlockFrames })),
  ]);
  return new BatchingWriter(file, formats, new FlacWriter(file, new FrameAppender(file, layout)));
}

/** Until it is finished, the file states its length and MD5 as unknown. It has no times, and no way to mark padding. */
class FlacWriter implements BatchLayout {
  constructor(
    private readonly file: RecordingFile,
    private readonly frames: FrameAppender,
  ) {}

  overheadBytes(waitingSamples: number): number {
    return waitingSamples * RENUMBERING_BYTES;
  }

  writeBatch(batch: readonly TrackBatch[]): Promise<void> {
    return this.frames.append(batch[0]!.samples.map(({ parts }) => parts[0]!));
  }

  durationUs(): number {
    return this.frames.durationUs;
  }

  async writeIndex(): Promise<void> {
    const streamInfo = await this.frames.finish();
    // The totals must not reach the disk before the frames that they count.
    await this.file.sync();
    await this.file.write(FLAC_STREAM_INFO_OFFSET, [streamInfo]);
  }
}
