import { MediaError } from './errors.js';

/** Reads bits, most significant first. Reading past the end throws a `malformed` MediaError that names `what`. */
export class BitReader {
  private positionBits = 0;

  constructor(
    private readonly data: Uint8Array,
    private readonly what: string,
  ) {}

  get remainingBits(): number {
    return this.data.length * 8 - this.positionBits;
  }

  skip(count: number): void {
    if (count > this.remainingBits) throw new MediaError('malformed', `${this.what} is cut short`);
    this.positionBits += count;
  }

  alignToByte(): void {
    this.skip(this.remainingBits % 8);
  }

  /** An unsigned value of up to 53 bits. */
  bits(count: number): number {
    let position = this.positionBits;
    this.skip(count);
    let value = 0;
    while (position < this.positionBits) {
      const available = 8 - (position & 7);
      const taken = Math.min(available, this.positionBits - position);
      value = value * (1 << taken) + ((this.data[position >>> 3]! >> (available - taken)) & ((1 << taken) - 1));
      position += taken;
    }
    return value;
  }

  flag(): boolean {
    return this.bits(1) === 1;
  }
}
