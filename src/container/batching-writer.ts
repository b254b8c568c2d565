import { totalBytes, type ByteParts } from '../foundation/byte-parts.js';
import { MediaError, toMediaError } from '../foundation/errors.js';
import { usToTicks } from '../foundation/time.js';
import { findStoredForm, type StoredForm } from '../media/codec-config/stored-form.js';
import type { MediaFormat } from '../media/media-format.js';
import { MAX_SAMPLE_BYTES } from '../media/media-sample.js';
import type { EncodedSample, FinishedFile, MediaWriter } from './media-writer.js';
import type { RecordingFile } from './recording-file.js';

/** A batch ends before a key frame once it is SHORTEST, before any picture once it is USUAL, and always at LONGEST. */
const BatchUs = { SHORTEST: 100_000, USUAL: 400_000, LONGEST: 500_000 } as const;
const MAX_BATCH_BYTES = 64 * 1024 * 1024;

export interface StoredSample extends Omit<EncodedSample, 'data'> {
  readonly parts: ByteParts;
  readonly sizeBytes: number;
}

/** What a batch holds of one track. */
export interface TrackBatch {
  readonly trackIndex: number;
  readonly format: MediaFormat;
  /** See StoredForm. */
  readonly config: Uint8Array;
  /** One at least. */
  readonly samples: readonly StoredSample[];
  /** The sample after them, if it has arrived. */
  readonly next: StoredSample | undefined;
}

/** One container's way of putting batches into a file. */
export interface BatchLayout {
  /** The most that finishing would add to the file, besides the data of the samples that are still to be written. */
  overheadBytes(waitingSamples: number): number;
  /** If it fails, the file still plays and can be indexed. Sound from `endUs` on is padding. */
  writeBatch(batch: readonly TrackBatch[], endUs: number): Promise<void>;
  /** Where the samples in the file end, without sound from `endUs` on. */
  durationUs(endUs: number): number;
  /** If it fails, the file still plays. */
  writeIndex(endUs: number): Promise<void>;
}

interface TrackQueue {
  readonly format: MediaFormat;
  form?: StoredForm;
  lastDecodeTimeUs: number;
  waiting: StoredSample[];
}

/** What the writers share: collects samples, and has a layout write them out about every 400 ms. */
export class BatchingWriter implements MediaWriter {
  private readonly queues: readonly TrackQueue[];
  private readonly hasVideo: boolean;
  private failure: MediaError | undefined;
  private finished: Promise<FinishedFile> | undefined;

  constructor(
    private readonly file: RecordingFile,
    formats: readonly MediaFormat[],
    private readonly layout: BatchLayout,
  ) {
    this.queues = formats.map((format) => ({ format, lastDecodeTimeUs: -Infinity, waiting: [] }));
    this.hasVideo = formats.some(({ kind }) => kind === 'video');
  }

  get sizeBytes(): number {
    const count = this.queues.reduce((sum, { waiting }) => sum + waiting.length, 0);
    return this.file.sizeBytes + this.waitingBytes + this.layout.overheadBytes(count);
  }

  async writeSample(trackIndex: number, sample: EncodedSample): Promise<void> {
    if (this.failure) throw this.failure;
    const queue = this.queues[trackIndex];
    if (!queue || this.finished) throw new MediaError('invalid-operation', `track ${trackIndex} is not being written`);
    const stored = store(queue, sample);
    if (!stored) return;
    const isPicture = queue.format.kind === 'video';
    const waitedUs = sample.decodeTimeUs - (queue.waiting[0] ?? sample).decodeTimeUs;
    queue.waiting.push(stored);
    // Ending a batch as a picture arrives tells how long the picture before it lasts.
    const dueUs = isPicture && sample.isSync ? BatchUs.SHORTEST : BatchUs.USUAL;
    const isDue = (isPicture || !this.hasVideo) && waitedUs >= dueUs;
    if (isDue) await this.flush((other) => other === queue || mayBePadded(other));
    const heldUs = sample.decodeTimeUs + sample.durationUs - queue.waiting[0]!.decodeTimeUs;
    if (heldUs > BatchUs.LONGEST || this.waitingBytes > MAX_BATCH_BYTES) await this.flush(mayBePadded);
  }

  finish(endUs = Infinity): Promise<FinishedFile> {
    return (this.finished ??= this.complete(endUs));
  }

  private get waitingBytes(): number {
    let sum = 0;
    for (const { waiting } of this.queues) for (const { sizeBytes } of waiting) sum += sizeBytes;
    return sum;
  }

  private async complete(endUs: number): Promise<FinishedFile> {
    const succeeds = (step: Promise<void>): Promise<boolean> =>
      step.then(
        () => true,
        (error: unknown) => {
          this.failure ??= toMediaError(error);
          return false;
        },
      );
    for (const queue of this.queues) {
      if (queue.format.kind === 'audio') queue.waiting = queue.waiting.filter(({ timeUs }) => timeUs < endUs);
    }
    if (!this.failure) await succeeds(this.flush(() => false, endUs));
    const isIndexed = await succeeds(this.layout.writeIndex(endUs));
    await succeeds(this.file.close());
    const { failure, file, layout } = this;
    return { durationUs: layout.durationUs(endUs), sizeBytes: file.sizeBytes, isIndexed, ...(failure && { failure }) };
  }

  private async flush(keepsLast: (queue: TrackQueue) => boolean, endUs = Infinity): Promise<void> {
    const batch = this.queues.flatMap((queue, trackIndex) => {
      const { format, form, waiting } = queue;
      const samples = waiting.splice(0, waiting.length - Number(keepsLast(queue)));
      return form && samples.length > 0 ? [{ trackIndex, format, config: form.config, samples, next: waiting[0] }] : [];
    });
    try {
      if (batch.length > 0) await this.layout.writeBatch(batch, endUs);
    } catch (error) {
      throw (this.failure = toMediaError(error));
    }
  }
}

/** The newest packet of sound may prove to be the last, whose padding is marked as it is written. It waits one batch. */
function mayBePadded({ format, waiting }: TrackQueue): boolean {
  return format.kind === 'audio' && waiting.length > 1;
}

/** Undefined for what no file should hold: an empty packet, or a picture before the first key frame. */
function store(queue: TrackQueue, { data, ...timing }: EncodedSample): StoredSample | undefined {
  const { format } = queue;
  if (data.length === 0 || (!queue.form && format.kind === 'video' && !timing.isSync)) return undefined;
  if (data.length > MAX_SAMPLE_BYTES) {
    throw new MediaError('limit', `a sample is larger than ${MAX_SAMPLE_BYTES / 2 ** 20} MiB`);
  }
  if (!(timing.decodeTimeUs >= queue.lastDecodeTimeUs)) {
    const times = `from ${queue.lastDecodeTimeUs} us to ${timing.decodeTimeUs} us`;
    throw new MediaError('invalid-operation', `the ${format.kind} track goes back in time, ${times}`);
  }
  const delayFrames = format.kind === 'audio' ? usToTicks(Math.max(0, -timing.timeUs), format.sampleRate) : 0;
  queue.form ??= findStoredForm(format, data, delayFrames);
  queue.lastDecodeTimeUs = timing.decodeTimeUs;
  const parts = queue.form.pack(data);
  return parts.length > 0 ? { ...timing, parts, sizeBytes: totalBytes(parts) } : undefined;
}
