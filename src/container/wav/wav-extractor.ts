import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { MediaSample, TrackSegment } from '../../media/media-sample.js';
import {
  AUDIO_PREROLL_US,
  TRUNCATION_WARNING,
  type ExtractorContext,
  type MediaExtractor,
  type MediaTrack,
} from '../media-extractor.js';
import { readFmtChunk } from './fmt-chunk.js';

const FIRST_CHUNK_POSITION = 12;
const CHUNK_HEADER_BYTES = 8;
const MAX_CHUNKS = 10_000;
const FMT_BYTES_USED = 40;
const SAMPLE_FRAMES = 2048;
/** What writers that cannot go back leave as the size of the data. */
const UNKNOWN_SIZES = [0, 0x7fff_f000, 0x7fff_ffff, 0xffff_ffff];

type WavAudioFormat = ReturnType<typeof readFmtChunk>;

export async function openWav(context: ExtractorContext): Promise<MediaExtractor> {
  const { reader } = context;
  const littleEndian = latin1(await reader.read(0, 4)) !== 'RIFX';
  const fields = async (position: number, length: number): Promise<ByteReader> =>
    new ByteReader(await reader.read(position, length), 'its header', littleEndian);
  let format: WavAudioFormat | undefined;
  let largeDataBytes: number | undefined;
  for (let count = 0, position = FIRST_CHUNK_POSITION; count < MAX_CHUNKS; count++) {
    const header = await fields(position, CHUNK_HEADER_BYTES);
    if (header.remaining < CHUNK_HEADER_BYTES) throw new MediaError('malformed', 'it ends before its sound begins');
    const id = header.latin1(4);
    const size = header.u32();
    position += CHUNK_HEADER_BYTES;
    if (id === 'fmt ') format = readFmtChunk(await fields(position, Math.min(size, FMT_BYTES_USED)), littleEndian);
    if (id === 'ds64') largeDataBytes = (await fields(position + 8, 8)).u64() || undefined;
    if (id === 'data') {
      if (!format) throw new MediaError('malformed', 'it has no format chunk before its sound');
      return new WavExtractor(
        context,
        format,
        position,
        largeDataBytes ?? (UNKNOWN_SIZES.includes(size) ? Infinity : size),
      );
    }
    position += size;
    // An odd chunk is followed by a zero byte, which some writers forget.
    if (size % 2 === 1 && !/^[A-Za-z]/.test(latin1(await reader.read(position, 1)))) position++;
  }
  throw new MediaError('limit', `it has more than ${MAX_CHUNKS} chunks before its sound`);
}

class WavExtractor implements MediaExtractor {
  readonly container = 'wav';
  readonly startUs = 0;
  readonly tracks: readonly MediaTrack[];
  readonly durationUs: number | undefined;
  readonly seekable: boolean;
  private readonly segment: TrackSegment;
  private selected = false;
  private frame = 0;
  private hasWarned = false;

  constructor(
    private readonly context: ExtractorContext,
    private readonly format: WavAudioFormat,
    private readonly dataStart: number,
    private readonly dataBytes: number,
  ) {
    const { sizeBytes = Infinity, seekable } = context.reader.source;
    const frames = Math.floor(Math.min(dataBytes, sizeBytes - dataStart) / format.blockAlignBytes);
    this.durationUs = frames < Infinity ? ticksToUs(frames, format.sampleRate) : undefined;
    this.seekable = seekable;
    this.tracks = [{ format, isDefault: true }];
    this.segment = { format, startUs: 0, endUs: Infinity };
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.selected = trackIndexes.includes(0);
  }

  async read(): Promise<MediaSample | undefined> {
    const { blockAlignBytes, sampleRate } = this.format;
    const wanted = Math.min(SAMPLE_FRAMES, Math.floor(this.dataBytes / blockAlignBytes) - this.frame);
    if (!this.selected || wanted <= 0) return undefined;
    const bytes = await this.context.reader.read(
      this.dataStart + this.frame * blockAlignBytes,
      wanted * blockAlignBytes,
    );
    const frames = Math.floor(bytes.length / blockAlignBytes);
    if (frames === 0) {
      if (this.dataBytes < Infinity && !this.hasWarned) this.context.warn(TRUNCATION_WARNING);
      this.hasWarned = true;
      return undefined;
    }
    const timeUs = ticksToUs(this.frame, sampleRate);
    this.frame += frames;
    const data = bytes.subarray(0, frames * blockAlignBytes);
    return { kind: 'sample', trackIndex: 0, segment: this.segment, data, timeUs, isSync: true };
  }

  seekTo(timeUs: number): Promise<number> {
    const frame = Math.max(0, usToTicks(timeUs - AUDIO_PREROLL_US, this.format.sampleRate));
    this.frame = frame - (frame % SAMPLE_FRAMES);
    return Promise.resolve(timeUs);
  }
}
