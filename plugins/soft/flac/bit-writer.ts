/** Writes bits, most significant first, into a buffer that is known to be large enough. */
export class BitWriter {
  sizeBytes = 0;
  private pending = 0;
  private pendingBits = 0;

  constructor(readonly data: Uint8Array) {}

  /** Writes the low `count` bits of `value`, up to 24. */
  bits(value: number, count: number): void {
    this.pending = (this.pending << count) | (value & ((1 << count) - 1));
    for (this.pendingBits += count; this.pendingBits >= 8;) {
      this.data[this.sizeBytes++] = this.pending >> (this.pendingBits -= 8);
    }
  }

  /** Writes so many zeros, and a one. */
  unary(zeros: number): void {
    for (; zeros >= 16; zeros -= 16) this.bits(0, 16);
    this.bits(1, zeros + 1);
  }

  alignToByte(): void {
    this.bits(0, -this.pendingBits & 7);
  }
}
