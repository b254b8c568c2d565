import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { AudioFormat } from '../../media/media-format.js';
import type { MediaSample, TrackSegment } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import { audioPrerollUs } from '../audio-preroll.js';
import { DamageReport } from '../damage-report.js';
import type { ExtractorContext, MediaExtractor, MediaMetadata, MediaTrack } from '../media-extractor.js';
import { framesInBytes } from './fmt-chunk.js';
import type { Chunk } from './wav-chunks.js';

const SAMPLE_FRAMES = 2048;
/** Within a steady tone GSM never forgets where it started, and in a file half a megabyte of it is cheap to decode. */
const LOCAL_GSM_PREROLL_US = 300_000_000;

/** Reads sound that comes in blocks of one size. A block of PCM is one frame. */
export class WavExtractor implements MediaExtractor {
  readonly container = 'wav';
  readonly startUs = 0;
  readonly tracks: readonly MediaTrack[];
  readonly durationUs: number | undefined;
  readonly seekable: boolean;
  private readonly segment: TrackSegment;
  private readonly report: DamageReport;
  private readonly blockBytes: number;
  private readonly blockFrames: number;
  private readonly sampleBlocks: number;
  private isSelected = false;
  private block = 0;

  /** `statedFrames` is what the `fact` chunk says. */
  constructor(
    private readonly context: ExtractorContext,
    private readonly format: AudioFormat,
    private readonly data: Chunk,
    statedFrames: number | undefined,
    readonly readMetadata: () => Promise<MediaMetadata>,
  ) {
    const { sizeBytes = Infinity, seekable } = context.reader.source;
    this.blockBytes = format.blockAlignBytes ?? 1;
    this.blockFrames = framesInBytes(format, this.blockBytes);
    this.sampleBlocks = Math.max(1, Math.floor(SAMPLE_FRAMES / this.blockFrames));
    const endUsOf = (dataBytes: number): number => {
      if (dataBytes === Infinity) return Infinity;
      const frames = framesInBytes(format, dataBytes);
      // Writers get the count wrong in many ways, so it is believed only about the padding of the last block.
      const isCredible = statedFrames && statedFrames < frames && statedFrames > frames - this.blockFrames;
      return ticksToUs(isCredible ? statedFrames : frames, format.sampleRate);
    };
    const endUs = endUsOf(Math.min(data.sizeBytes, sizeBytes - data.position));
    this.durationUs = endUs < Infinity ? endUs : undefined;
    this.seekable = seekable;
    this.tracks = [{ format, isDefault: true }];
    this.segment = { format, startUs: 0, endUs: this.blockFrames > 1 ? endUsOf(data.sizeBytes) : Infinity };
    this.report = new DamageReport(context.warn);
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.isSelected = trackIndexes.includes(0);
  }

  async read(): Promise<MediaSample | undefined> {
    const { blockBytes, format } = this;
    const offset = this.block * blockBytes;
    const leftBytes = this.data.sizeBytes - offset;
    if (!this.isSelected || leftBytes <= 0) return undefined;
    const wantedBytes = Math.min(this.sampleBlocks * blockBytes, leftBytes);
    let bytes = await this.context.reader.read(this.data.position + offset, wantedBytes);
    if (bytes.length < wantedBytes && leftBytes < Infinity) this.report.truncated();
    // The last block of ADPCM may be short. It is filled up, and the segment's end cuts what that adds.
    if (bytes.length === leftBytes && framesInBytes(format, leftBytes % blockBytes) > 0)
      bytes = Buffer.concat([bytes], Math.ceil(leftBytes / blockBytes) * blockBytes);
    const blocks = Math.floor(bytes.length / blockBytes);
    if (blocks === 0) return undefined;
    const timeUs = ticksToUs(this.block * this.blockFrames, format.sampleRate);
    this.block += blocks;
    const data = bytes.subarray(0, blocks * blockBytes);
    return { kind: 'sample', trackIndex: 0, segment: this.segment, data, timeUs, isSync: true };
  }

  seekTo(timeUs: number): Promise<number> {
    const isLocalGsm = this.format.mime === Mime.GSM && this.context.reader.source.location?.kind !== 'url';
    const prerollUs = isLocalGsm ? LOCAL_GSM_PREROLL_US : audioPrerollUs(this.format);
    const block = Math.floor(Math.max(0, usToTicks(timeUs - prerollUs, this.format.sampleRate)) / this.blockFrames);
    this.block = block - (block % this.sampleBlocks);
    return Promise.resolve(timeUs);
  }
}
