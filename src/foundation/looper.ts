import type { Cancel, Clock } from './clock.js';
import { TimeQueue } from './time-queue.js';

interface Delivery {
  readonly target: object;
  readonly deliver: () => void;
}

/** Delivers messages to its handlers one at a time: in time order, and first in first out at equal times. */
export class ALooper {
  private readonly deliveries = new TimeQueue<Delivery>();
  private wake: { atUs: number; cancel: Cancel } | undefined;

  constructor(readonly clock: Clock) {}

  post(target: object, deliver: () => void, delayUs: number): Cancel {
    const entry = this.deliveries.add(this.clock.nowUs() + Math.max(0, Math.ceil(delayUs)), { target, deliver });
    this.arm();
    return () => {
      this.deliveries.remove(entry);
      this.arm();
    };
  }

  /** Drops every message that still waits for `target`. */
  unregister(target: object): void {
    this.deliveries.removeWhere((delivery) => delivery.target === target);
    this.arm();
  }

  private arm(): void {
    const atUs = this.deliveries.next?.atUs;
    if (atUs === this.wake?.atUs) return;
    this.wake?.cancel();
    this.wake = atUs === undefined ? undefined : { atUs, cancel: this.clock.schedule(atUs, this.deliverNext) };
  }

  private readonly deliverNext = (): void => {
    this.wake = undefined;
    // The wake was set for the first message, so that one is due.
    const delivery = this.deliveries.takeDue(Infinity);
    this.arm();
    delivery?.deliver();
  };
}
