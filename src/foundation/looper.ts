import type { Cancel, Clock } from './clock.js';

/** Delivers messages to its handlers one at a time: in time order, and first in first out at equal times. */
export class ALooper {
  /** With the target of each. */
  private readonly waiting = new Map<Cancel, object>();
  private burst: (() => void)[] | undefined;

  constructor(readonly clock: Clock) {}

  post(target: object, deliver: () => void, delayUs: number): Cancel {
    // What is posted later must not overtake this.
    this.burst = undefined;
    const cancelTask = this.clock.schedule(this.clock.nowUs() + Math.max(0, Math.ceil(delayUs)), () => {
      this.waiting.delete(cancel);
      deliver();
    });
    const cancel = (): void => {
      this.waiting.delete(cancel);
      cancelTask();
    };
    this.waiting.set(cancel, target);
    return cancel;
  }

  /**
   * The cheap way, for what every packet sends: messages that come before the first of them is delivered share one task.
   * `unregister` does not drop them, so `deliver` has to check for itself.
   */
  postNow(deliver: () => void): void {
    (this.burst ?? this.beginBurst()).push(deliver);
  }

  /** Drops every message from `post` that still waits for `target`. */
  unregister(target: object): void {
    for (const [cancel, itsTarget] of this.waiting) if (itsTarget === target) cancel();
  }

  private beginBurst(): (() => void)[] {
    const burst: (() => void)[] = [];
    this.clock.schedule(this.clock.nowUs(), () => {
      if (this.burst === burst) this.burst = undefined;
      for (let index = 0; index < burst.length; index++) burst[index]!();
    });
    return (this.burst = burst);
  }
}
