import { MediaError } from '../foundation/errors.js';

/** The reads that wait for more bytes to arrive. */
export class WaitingReads {
  private readonly waiting: { resolve(): void; reject(error: MediaError): void }[] = [];

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  wait(): Promise<void> {
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  wake(): void {
    for (const read of this.waiting.splice(0)) read.resolve();
  }

  fail(error: MediaError): void {
    for (const read of this.waiting.splice(0)) read.reject(error);
  }
}

export function cancelledError(): MediaError {
  return new MediaError('io', 'reading it was cancelled');
}
