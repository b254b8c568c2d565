import type { Cancel, Clock } from '../foundation/clock.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { TrackKind } from '../media/media-format.js';
import type { GenericSource } from './generic-source.js';
import type { NuPlayerRenderer } from './nu-player-renderer.js';

const POLL_US = 20_000;
/** How much must arrive before playback goes on. Running dry while playing moves on to the next. */
const REFILL_US = [1, 2, 4, 8].map((seconds) => seconds * US_PER_SECOND);
/** How long the decoders get to turn a refill into output. */
const DECODE_PATIENCE_US = 500_000;

interface Refill {
  /** How far each track must have been read. */
  readonly untilUs: ReadonlyMap<TrackKind, number>;
  arrivedAtUs?: number;
}

export interface BufferingHost {
  positionUs(): number;
  durationUs(): number | undefined;
  onBufferingChanged(isBuffering: boolean): void;
  /** How far into its duration a slow source has been read, whenever that has changed. */
  onBufferingUpdate(percent: number): void;
  /** Now and then while the source is slow, and when buffering ends. */
  onSlowSource(): void;
}

/**
 * Holds the Renderer just before it would run dry for want of input, and lets it go once enough has arrived.
 * An empty queue in the source does not tell that alone, since a decoder may have taken in seconds of it.
 */
export class BufferingMonitor {
  private refill: Refill | undefined;
  /** An index into REFILL_US. */
  private level = 0;
  private readPercent: number | undefined;
  private cancelPoll: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly source: GenericSource,
    private readonly renderer: NuPlayerRenderer,
    private readonly host: BufferingHost,
  ) {}

  get isBuffering(): boolean {
    return this.refill !== undefined;
  }

  /** Call it whenever the source starts or stops working. Nothing runs while the source keeps up. */
  watch(): void {
    if (!this.source.isWorking && !this.refill) this.stop();
    else this.cancelPoll ??= this.clock.schedule(this.clock.nowUs() + POLL_US, () => this.check());
  }

  /** What a refill waits for is counted from the new position. */
  onSeek(): void {
    this.level = 0;
    if (this.refill) this.refill = { untilUs: this.refillTargets() };
  }

  check(): void {
    const { refill, source, renderer } = this;
    if (refill) {
      if (this.hasRefilled(refill)) this.refill = undefined;
    } else if (source.kinds.some((kind) => this.isStarving(kind))) {
      if (!renderer.isPrerolling) this.level = Math.min(this.level + 1, REFILL_US.length - 1);
      this.refill = { untilUs: this.refillTargets() };
      source.readAheadBy(REFILL_US[this.level]!);
    }
    this.stop();
    this.watch();
    if (source.isSlow || refill) {
      this.host.onSlowSource();
      this.reportProgress();
    }
    if (this.refill !== refill) this.host.onBufferingChanged(this.isBuffering);
  }

  stop(): void {
    this.cancelPoll?.();
    this.cancelPoll = undefined;
  }

  private reportProgress(): void {
    const { source, host } = this;
    const durationUs = host.durationUs();
    if (!durationUs) return;
    const readUntilUs = Math.min(...source.kinds.map((kind) => source.readUntilUs(kind)));
    const percent = Math.min(100, Math.floor((100 * Math.max(host.positionUs(), readUntilUs)) / durationUs));
    if (percent === this.readPercent) return;
    this.readPercent = percent;
    host.onBufferingUpdate(percent);
  }

  private isStarving(kind: TrackKind): boolean {
    const { source, renderer } = this;
    if (!source.isAwaited(kind)) return false;
    if (renderer.isPrerolling) return source.isSlow;
    // Frames may be far apart by nature, which a fast source soon shows. Sound cannot wait for that.
    return renderer.isRunningDry(kind) && (source.isSlow || kind === 'audio');
  }

  private refillTargets(): Map<TrackKind, number> {
    const { source, renderer } = this;
    const target = (kind: TrackKind): number => {
      // What a dry track has been given is held back in its decoder, and is no reserve.
      const spentUs = renderer.isRunningDry(kind) && source.isAwaited(kind) ? source.readUntilUs(kind) : -Infinity;
      return Math.max(this.host.positionUs(), spentUs) + REFILL_US[this.level]!;
    };
    return new Map(source.kinds.map((kind) => [kind, target(kind)]));
  }

  private hasRefilled(refill: Refill): boolean {
    const { source, renderer, clock } = this;
    // Until the first output, there is no telling how much the decoders will need.
    const isShort = renderer.isPrerolling || [...refill.untilUs].some(([kind, us]) => source.readUntilUs(kind) < us);
    if (source.isWorking && isShort) return false;
    refill.arrivedAtUs ??= clock.nowUs();
    const hasOutput = !source.kinds.some((kind) => renderer.isRunningDry(kind));
    return hasOutput || clock.nowUs() - refill.arrivedAtUs >= DECODE_PATIENCE_US;
  }
}
