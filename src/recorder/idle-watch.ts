import type { Cancel, Clock } from '../foundation/clock.js';

const TICK_US = 250_000;

/**
 * Tells, a few times a second, how long nothing has happened. It counts ticks and not time, so a while in which this
 * process itself was stopped is held against nobody.
 */
export class IdleWatch {
  private idleUs = 0;
  private cancel: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly onTick: (idleUs: number) => void,
  ) {}

  start(): void {
    this.cancel = this.clock.schedule(this.clock.nowUs() + TICK_US, () => {
      this.start();
      this.onTick((this.idleUs += TICK_US));
    });
  }

  reset(): void {
    this.idleUs = 0;
  }

  stop(): void {
    this.cancel?.();
  }
}
