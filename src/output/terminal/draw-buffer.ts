const MAX_UTF8_BYTES_PER_UNIT = 3;

/** The bytes of one screen update. Its memory is reused from one update to the next. */
export class DrawBuffer {
  /** An encoder writes straight into what `reserve` gives, from here on, and then moves this. */
  length = 0;
  private memory = Buffer.alloc(0);

  get bytes(): Uint8Array {
    return this.memory.subarray(0, this.length);
  }

  /** The whole memory, with room for `extraBytes` after `length`. */
  reserve(extraBytes: number): Buffer {
    if (this.length + extraBytes > this.memory.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (this.length + extraBytes));
      larger.set(this.bytes);
      this.memory = larger;
    }
    return this.memory;
  }

  appendBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  append(text: string): void {
    this.length += this.reserve(text.length * MAX_UTF8_BYTES_PER_UNIT).write(text, this.length);
  }
}
