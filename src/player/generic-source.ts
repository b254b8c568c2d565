import type { EndOfTrack, MediaExtractor, SyncSeekMode } from '../container/media-extractor.js';
import type { DataSource } from '../datasource/data-source.js';
import type { Cancel, Clock } from '../foundation/clock.js';
import { toMediaError, type MediaError } from '../foundation/errors.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { TrackKind } from '../media/media-format.js';
import type { MediaSample } from '../media/media-sample.js';
import { SampleQueue } from './sample-queue.js';

const READ_AHEAD_US = 2 * US_PER_SECOND;
/** How much of one track may pile up while the source looks for the other. */
const MAX_QUEUE_US = 15 * US_PER_SECOND;
const MAX_QUEUED_BYTES = 64 * 1024 * 1024;
/** Bounds a queue whose timestamps do not advance. */
const MAX_QUEUE_SAMPLES = 20_000;
/** Pictures that lie this far behind the other track are sparse, and are read on for until the queues hold this much. */
const SPARSE_VIDEO = { lagUs: MAX_QUEUE_US / 2, maxQueuedBytes: MAX_QUEUED_BYTES / 4 };
/** A source that has been at work this long without catching up is slow, and a seek does not wait for it. */
const SLOW_US = 100_000;

export interface SourceListener {
  /** A track has a new sample, or has ended. */
  onAvailable(kind: TrackKind): void;
  /** A track has no sample as far ahead as the source will read. */
  onGap(kind: TrackKind): void;
  /** `isWorking` may have changed. */
  onActivity(): void;
}

export interface OpenInput {
  readonly dataSource: DataSource;
  readonly extractor: MediaExtractor;
}

/** Reads an extractor a little ahead of the decoders, into a queue for each track. Its times start at 0. */
export class GenericSource {
  /** A read failed. Every track has ended there, so that what came before still plays. */
  failure: MediaError | undefined;
  private queues: readonly SampleQueue[];
  private readonly dataSource: DataSource;
  private readonly extractor: MediaExtractor;
  /** The run of reads, or the seek, that has the extractor. It never rejects. */
  private work: { readonly done: Promise<unknown>; readonly sinceUs: number } | undefined;
  private seekCount = 0;
  private readAheadUs = READ_AHEAD_US;
  private halted = true;
  private selectionChanged = false;

  constructor(
    private readonly clock: Clock,
    { dataSource, extractor }: OpenInput,
    trackIndexes: ReadonlyMap<TrackKind, number>,
    private readonly listener: SourceListener,
  ) {
    this.dataSource = dataSource;
    this.extractor = extractor;
    this.queues = [...trackIndexes].map(([kind, index]) => new SampleQueue(kind, index, extractor.startUs));
    extractor.selectTracks([...trackIndexes.values()]);
  }

  get kinds(): TrackKind[] {
    return this.queues.map(({ kind }) => kind);
  }

  /** It is reading or seeking. */
  get isWorking(): boolean {
    return this.work !== undefined;
  }

  get isSlow(): boolean {
    return this.work !== undefined && this.clock.nowUs() - this.work.sinceUs >= SLOW_US;
  }

  /** Whether a track has nothing queued, and its next sample is being waited for. */
  isAwaited(kind: TrackKind): boolean {
    const queue = this.queueOf(kind);
    return this.isWorking && queue?.samples.length === 0 && !queue.ended && !queue.inGap;
  }

  /** How far a track has been read. Infinity if nothing more of it is to be waited for. */
  readUntilUs(kind: TrackKind): number {
    const queue = this.queueOf(kind);
    return !queue || queue.ended || queue.inGap ? Infinity : queue.newestUs;
  }

  /** Never by less than it does anyway. */
  readAheadBy(spanUs: number): void {
    this.readAheadUs = Math.max(READ_AHEAD_US, spanUs);
    this.readAhead();
  }

  start(): void {
    this.halted = false;
    this.readAhead();
  }

  halt(): void {
    this.halted = true;
  }

  /** Exchanges the track of a kind. It must be halted, and a seek must follow. */
  selectTrack(kind: TrackKind, trackIndex: number): void {
    const queue = new SampleQueue(kind, trackIndex, this.extractor.startUs);
    const index = this.kinds.indexOf(kind);
    this.queues = index < 0 ? [...this.queues, queue] : this.queues.with(index, queue);
    this.selectionChanged = true;
  }

  trackIndexOf(kind: TrackKind): number | undefined {
    return this.queueOf(kind)?.trackIndex;
  }

  /** The samples that wait for a track's decoder, in decoding order. */
  queued(kind: TrackKind): readonly MediaSample[] {
    return this.queueOf(kind)?.samples ?? [];
  }

  hasEnded(kind: TrackKind): boolean {
    return this.queued(kind).length === 0 && (this.queueOf(kind)?.ended ?? true);
  }

  dequeue(kind: TrackKind): MediaSample | undefined {
    const sample = this.queueOf(kind)?.shift();
    this.readAhead();
    return sample;
  }

  /** Throws a track's samples away until the next seek, so that they do not hold up the other track. */
  abandon(kind: TrackKind): void {
    const queue = this.queueOf(kind);
    if (!queue) return;
    queue.clear();
    queue.ended = true;
    this.readAhead();
  }

  /** Gives the time at which it landed, and stays halted until `start`. A later seek makes the outcome meaningless. */
  seekTo(timeUs: number, mode: SyncSeekMode): Promise<number> {
    const { extractor } = this;
    const seekCount = ++this.seekCount;
    this.halt();
    for (const queue of this.queues) queue.clear();
    this.failure = undefined;
    const landing = this.endWork().then(async () => {
      if (seekCount !== this.seekCount) return timeUs;
      if (this.selectionChanged) extractor.selectTracks(this.queues.map(({ trackIndex }) => trackIndex));
      this.selectionChanged = false;
      return (await extractor.seekTo(timeUs + extractor.startUs, mode)) - extractor.startUs;
    });
    this.beginWork(landing.catch(() => undefined));
    return landing;
  }

  private queueOf(kind: TrackKind): SampleQueue | undefined {
    // The paths that every sample takes use plain loops, which cost far less to compile than iterators and callbacks.
    const { queues } = this;
    for (let index = 0; index < queues.length; index++) if (queues[index]!.kind === kind) return queues[index];
    return undefined;
  }

  /** An extractor takes one call at a time, so one that waits for bytes is made to fail. */
  private async endWork(): Promise<void> {
    if (!this.work) return;
    let cancelTimer: Cancel | undefined;
    const cancelReads = (): void => {
      this.dataSource.cancelReads?.();
      cancelTimer = this.clock.schedule(this.clock.nowUs() + SLOW_US, cancelReads);
    };
    if (this.dataSource.cancelReads) cancelTimer = this.clock.schedule(this.work.sinceUs + SLOW_US, cancelReads);
    await this.work.done;
    cancelTimer?.();
  }

  private beginWork(task: Promise<unknown>): void {
    const done = task.then(() => {
      if (this.work?.done !== done) return;
      this.work = undefined;
      this.readAhead();
      this.listener.onActivity();
    });
    this.work = { done, sinceUs: this.clock.nowUs() };
    this.listener.onActivity();
  }

  private readAhead(): void {
    if (!this.work && this.wantsMore()) this.beginWork(this.readWhileWanted());
  }

  private async readWhileWanted(): Promise<void> {
    const { seekCount } = this;
    try {
      do {
        const item = await this.extractor.read();
        if (seekCount !== this.seekCount) return;
        this.enqueue(item);
      } while (this.wantsMore());
    } catch (error) {
      if (seekCount !== this.seekCount) return;
      this.failure = toMediaError(error);
      for (const queue of this.queues) {
        queue.ended = true;
        this.listener.onAvailable(queue.kind);
      }
    }
  }

  private enqueue(item: MediaSample | EndOfTrack | undefined): void {
    for (let index = 0; index < this.queues.length; index++) {
      const queue = this.queues[index]!;
      if (item && item.trackIndex !== queue.trackIndex) continue;
      if (item?.kind === 'sample') queue.push(item);
      else queue.ended = true;
      if (queue.samples.length <= 1) this.listener.onAvailable(queue.kind);
    }
  }

  private wantsMore(): boolean {
    if (this.halted) return false;
    let sizeBytes = 0;
    let full = false;
    let wanted = false;
    for (let index = 0; index < this.queues.length; index++) {
      const queue = this.queues[index]!;
      const { spanUs } = queue;
      sizeBytes += queue.sizeBytes;
      // Two samples at least: in a slide show, one step alone may be longer than the limit.
      full ||= (spanUs > MAX_QUEUE_US && queue.samples.length > 2) || queue.samples.length > MAX_QUEUE_SAMPLES;
      wanted ||= !queue.ended && spanUs < this.readAheadUs;
    }
    if (!full && sizeBytes < MAX_QUEUED_BYTES) return wanted;
    return this.reportGaps();
  }

  /** With the queues full, reading goes on only for a track that is starving while the others are far ahead of it. */
  private reportGaps(): boolean {
    const { queues } = this;
    const sizeBytes = queues.reduce((sum, queue) => sum + queue.sizeBytes, 0);
    const hasRoom =
      sizeBytes < SPARSE_VIDEO.maxQueuedBytes && queues.every(({ samples }) => samples.length < MAX_QUEUE_SAMPLES);
    for (const queue of queues) {
      if (queue.ended || queue.samples.length > 0) continue;
      if (!queue.inGap) this.listener.onGap(queue.kind);
      queue.inGap = true;
      // A video decoder needs several frames before it gives one, however far apart they are; sound is cheap to hold.
      const isFarBehind = queues.some((other) => other.newestUs - queue.newestUs > SPARSE_VIDEO.lagUs);
      if (queue.kind === 'video' && isFarBehind && hasRoom) return true;
    }
    return false;
  }
}
