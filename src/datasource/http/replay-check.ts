import { createHash } from 'node:crypto';
import { changedError } from './http-errors.js';

/** Compared as it arrives, so that a live stream is found out at once and not after all that it had played. */
const HEAD_BYTES = 64 * 1024;

/** Proves that a download which has to start over repeats the bytes that it gave before. */
export class ReplayCheck {
  private readonly head = Buffer.alloc(HEAD_BYTES);
  private readonly given = createHash('sha256');
  private givenBytes = 0;
  private repeated = createHash('sha256');

  /** Takes the bytes that are given for the first time, in order. */
  record(bytes: Uint8Array): void {
    if (this.givenBytes < HEAD_BYTES) this.head.set(bytes.subarray(0, HEAD_BYTES - this.givenBytes), this.givenBytes);
    this.given.update(bytes);
    this.givenBytes += bytes.length;
  }

  /** Takes the bytes that come again, in order from position 0. Throws by the last of them if any differed. */
  verify(position: number, bytes: Uint8Array): void {
    if (position === 0) this.repeated = createHash('sha256');
    this.repeated.update(bytes);
    const expected = this.head.subarray(position, position + bytes.length);
    if (!expected.equals(bytes.subarray(0, expected.length))) throw changedError();
    const isComplete = position + bytes.length === this.givenBytes;
    if (isComplete && !this.repeated.digest().equals(this.given.copy().digest())) throw changedError();
  }
}
