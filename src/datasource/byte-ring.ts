/** The latest bytes of a stream, by their position in it. */
export class ByteRing {
  /** The position after the last byte. */
  end = 0;
  private readonly data: Uint8Array;

  constructor(capacityBytes: number) {
    this.data = new Uint8Array(capacityBytes);
  }

  get start(): number {
    return Math.max(0, this.end - this.data.length);
  }

  /** `bytes` is no longer than the capacity. */
  append(bytes: Uint8Array): void {
    const offset = this.end % this.data.length;
    const fitting = bytes.subarray(0, this.data.length - offset);
    this.data.set(fitting, offset);
    this.data.set(bytes.subarray(fitting.length));
    this.end += bytes.length;
  }

  /** Some bytes from a position between `start` and `end`, valid until the next `append`. */
  view(position: number, maxBytes = Infinity): Uint8Array {
    const offset = position % this.data.length;
    return this.data.subarray(offset, offset + Math.min(maxBytes, this.end - position));
  }
}
