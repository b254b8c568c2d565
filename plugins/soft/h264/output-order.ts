// C.4.5: holding decoded pictures until it is their turn on screen.
import { MAX_STORED_FRAMES } from './limits.js';
import type { Frame } from './sample-decoder.js';
import type { SequenceParameters } from './sequence-parameters.js';

export interface DecodedPicture {
  readonly frame: Frame;
  readonly sequence: SequenceParameters;
  readonly orderCount: number;
  readonly timeUs: number;
}

/**
 * Pictures leave by order count, and take the waiting times in rising order. That is each picture's own time where the
 * container has presentation times, and the right one where it has only decoding times.
 */
export class OutputOrder {
  private readonly waiting: Omit<DecodedPicture, 'timeUs'>[] = [];
  private readonly timesUs: number[] = [];
  private due: DecodedPicture[] = [];
  private lastOrderCount = -Infinity;
  /** Grows each time a stream turns out to reorder more than it says. */
  private extraDelay = 0;

  /** Those of the pictures that have not been taken. */
  get frames(): Frame[] {
    return [...this.waiting, ...this.due].map(({ frame }) => frame);
  }

  /** `referenceFrames` take up room in the store too. */
  add({ timeUs, ...picture }: DecodedPicture, referenceFrames: readonly Frame[]): void {
    const { waiting } = this;
    if (picture.orderCount < this.lastOrderCount) {
      this.extraDelay++;
      // Or an IDR picture was lost, and those that wait would never get their turn.
      this.drain();
    }
    waiting.push(picture);
    waiting.sort((a, b) => a.orderCount - b.orderCount);
    this.addTime(timeUs);
    const isFull = (): boolean =>
      new Set([...referenceFrames, ...waiting.map(({ frame }) => frame)]).size > MAX_STORED_FRAMES;
    while (waiting.length > picture.sequence.reorderFrames + this.extraDelay || isFull()) this.bump();
  }

  /** For a picture that is not shown, and would have come before all that wait. */
  skip(timeUs: number): void {
    this.addTime(timeUs);
    this.timesUs.shift();
  }

  /** Makes all pictures due, since the order counts start again. */
  drain(): void {
    while (this.waiting.length > 0) this.bump();
    this.lastOrderCount = -Infinity;
  }

  takeDue(): DecodedPicture[] {
    const { due } = this;
    this.due = [];
    return due;
  }

  private addTime(timeUs: number): void {
    this.timesUs.push(timeUs);
    this.timesUs.sort((a, b) => a - b);
  }

  private bump(): void {
    const picture = this.waiting.shift()!;
    this.lastOrderCount = picture.orderCount;
    this.due.push({ ...picture, timeUs: this.timesUs.shift()! });
  }
}
