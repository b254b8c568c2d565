import { totalBytes, zeros } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { MediaFormat } from '../../media/media-format.js';
import { BatchingWriter, type BatchLayout, type TrackBatch } from '../batching-writer.js';
import type { MediaWriter } from '../media-writer.js';
import type { RecordingFile } from '../recording-file.js';
import { buildWavHeader, describePcm, type WavDescription } from './wav-header.js';

export async function createWavWriter(file: RecordingFile, formats: readonly MediaFormat[]): Promise<MediaWriter> {
  const [format] = formats;
  if (format?.kind !== 'audio' || formats.length > 1)
    throw new MediaError('unsupported', 'WAV holds one track of sound');
  const description = describePcm(format);
  await file.append([buildWavHeader(description, 0)]);
  return new BatchingWriter(file, formats, new WavWriter(file, description, format.sampleRate));
}

/** The header is brought up to date after each batch, so it never claims more than the file has. */
class WavWriter implements BatchLayout {
  private readonly headerBytes: number;
  private frames = 0;
  /** The time of the first frame. WAV has no times, so the rest follow it without gaps. */
  private startUs: number | undefined;

  /** The file holds the header and nothing else. */
  constructor(
    private readonly file: RecordingFile,
    private readonly description: WavDescription,
    private readonly sampleRate: number,
  ) {
    this.headerBytes = file.sizeBytes;
  }

  /** The byte that follows a chunk of odd size. */
  overheadBytes(): number {
    return 1;
  }

  async writeBatch(batch: readonly TrackBatch[]): Promise<void> {
    const { blockAlignBytes } = this.description;
    const { samples } = batch[0]!;
    this.startUs ??= Math.max(0, samples[0]!.timeUs);
    const data = samples.map(({ parts, timeUs }) =>
      parts[0]!.subarray(usToTicks(Math.max(0, -timeUs), this.sampleRate) * blockAlignBytes),
    );
    const frames = this.frames + totalBytes(data) / blockAlignBytes;
    if (!Number.isInteger(frames)) throw new MediaError('invalid-operation', 'a buffer of PCM ends inside a frame');
    await this.file.append(data, () => this.writeHeader(frames * blockAlignBytes));
    this.frames = frames;
  }

  durationUs(endUs: number): number {
    return ticksToUs(this.framesBefore(endUs), this.sampleRate);
  }

  async writeIndex(endUs: number): Promise<void> {
    const dataBytes = this.framesBefore(endUs) * this.description.blockAlignBytes;
    await this.writeHeader(dataBytes);
    await this.file.truncate(this.headerBytes + dataBytes);
    if (dataBytes % 2 === 1) await this.file.append([zeros(1)], () => this.writeHeader(dataBytes, 1));
  }

  private framesBefore(endUs: number): number {
    return Math.min(this.frames, usToTicks(Math.max(0, endUs - (this.startUs ?? 0)), this.sampleRate));
  }

  private writeHeader(dataBytes: number, padBytes = 0): Promise<void> {
    return this.file.write(0, [buildWavHeader(this.description, dataBytes, padBytes)]);
  }
}
