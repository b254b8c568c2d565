import type { Clock } from '../foundation/clock.js';
import { MediaError } from '../foundation/errors.js';

/** What waits for a client in dequeue mode, on one port. */
export class DequeueQueue<Item> {
  private items: Item[] = [];
  private waiter: { resolve(item: Item | undefined): void; reject(error: MediaError): void } | undefined;
  private hasTimedOut = false;

  constructor(private readonly clock: Clock) {}

  /** Whether the client is waiting, or has waited in vain since this was last asked. */
  takeWait(): boolean {
    const { hasTimedOut } = this;
    this.hasTimedOut = false;
    return hasTimedOut || this.waiter !== undefined;
  }

  push(item: Item): void {
    if (this.waiter) this.waiter.resolve(item);
    else this.items.push(item);
  }

  /** Gives undefined after `timeoutUs`; a negative timeout waits without limit. */
  async take(timeoutUs: number): Promise<Item | undefined> {
    if (this.waiter) throw new MediaError('invalid-operation', 'another dequeue is already waiting on this port');
    if (this.items.length > 0) return this.items.shift();
    // Even a timeout of 0 goes by the clock, so that a polling loop lets the codec run.
    const cancelTimeout =
      timeoutUs < 0
        ? undefined
        : this.clock.schedule(this.clock.nowUs() + timeoutUs, () => {
            this.hasTimedOut = true;
            this.waiter?.resolve(undefined);
          });
    const settling =
      <Value>(settle: (value: Value) => void) =>
      (value: Value): void => {
        cancelTimeout?.();
        this.waiter = undefined;
        settle(value);
      };
    return new Promise((resolve, reject) => {
      this.waiter = { resolve: settling(resolve), reject: settling(reject) };
    });
  }

  /** Drops what is queued. A waiting call gets `error`, or without one times out at once. */
  clear(error?: MediaError): void {
    this.items = [];
    if (error) this.waiter?.reject(error);
    else this.waiter?.resolve(undefined);
  }
}
