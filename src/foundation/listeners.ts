import type { Cancel } from './clock.js';

/** The subscribers to one event. */
export class Listeners<Args extends unknown[] = [], Result = void> {
  private readonly listeners = new Set<(...args: Args) => Result>();

  get isEmpty(): boolean {
    return this.listeners.size === 0;
  }

  add(listener: (...args: Args) => Result): Cancel {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  emit(...args: Args): Result[] {
    return [...this.listeners].map((listener) => listener(...args));
  }
}
