import { systemClock, type Cancel, type Clock } from './clock.js';
import { WorkProbe } from './work-probe.js';

const TICK_US = 250_000;
/** While there is work going on, patience lasts this many times as long. It still ends, for an endless loop is work too. */
const BUSY_FACTOR = 20;

/** Something that is being waited for. */
export interface Wait {
  /** Any value that changes when things move. */
  readonly progress: number | string;
  readonly patienceUs: number;
  /** Whether a slow or loaded machine could explain the wait. */
  readonly needsCpu: boolean;
  /** Called once, when patience has run out with no progress. */
  readonly onStall: () => void;
}

/**
 * Looks a few times a second at what is being waited for. It counts its looks and not the time, so a while in which
 * this process itself was stopped is held against nobody.
 */
export class Watchdog {
  private cancelTick: Cancel | undefined;
  private current: { readonly progress: Wait['progress']; waitedUs: number; isReported: boolean } | undefined;
  private readonly probe: WorkProbe | undefined;

  /** With nothing to wait for, `look` gives `fine` to be asked again, or `rest` not to be asked until the next `wake`. */
  constructor(
    private readonly clock: Clock,
    private readonly look: () => Wait | 'fine' | 'rest',
  ) {
    // Under any other clock, work takes no time.
    this.probe = clock === systemClock ? new WorkProbe() : undefined;
  }

  /** Cheap enough to call for every message. */
  wake(): void {
    this.cancelTick ??= this.clock.schedule(this.clock.nowUs() + TICK_US, () => this.tick());
  }

  /** Forgets the wait, and rests. */
  stop(): void {
    this.cancelTick?.();
    this.cancelTick = this.current = undefined;
  }

  private tick(): void {
    this.cancelTick = undefined;
    const wait = this.look();
    if (wait === 'rest') return this.stop();
    this.wake();
    const { current } = this;
    if (wait === 'fine') {
      this.current = undefined;
    } else if (wait.progress !== current?.progress) {
      this.current = { progress: wait.progress, waitedUs: 0, isReported: false };
    } else if (!current.isReported) {
      current.waitedUs += wait.needsCpu && this.probe?.seesWork() ? TICK_US / BUSY_FACTOR : TICK_US;
      current.isReported = current.waitedUs >= wait.patienceUs;
      if (current.isReported) wait.onStall();
    }
  }
}
