/** Zeros after the data, so that a word can be read at its very end. */
const PADDING_BYTES = 4;

/** Each byte with its bits in the opposite order. */
const MIRRORED = new Uint8Array(256);
for (let byte = 1; byte < 256; byte++) MIRRORED[byte] = (MIRRORED[byte >> 1]! >> 1) | ((byte & 1) << 7);

/**
 * The bit reader of the codecs: most significant bit first, and made once for a whole stream. Past the end it gives
 * zeros instead of throwing, so a codec bounds its own loops and asks `isOverrun` when it has read a unit.
 */
export class PacketBits {
  /** May be set, to go back or ahead. */
  positionBits = 0;
  private sizeBytes = 0;
  private bytes = new Uint8Array(4096);
  private view = new DataView(this.bytes.buffer);

  /** Starts over on a copy of `data`. */
  load(data: Uint8Array): void {
    const sizeBytes = data.length;
    if (sizeBytes + PADDING_BYTES > this.bytes.length) {
      this.bytes = new Uint8Array(2 * sizeBytes + PADDING_BYTES);
      this.view = new DataView(this.bytes.buffer);
    }
    this.bytes.set(data);
    this.view.setInt32(sizeBytes, 0);
    this.sizeBytes = sizeBytes;
    this.positionBits = 0;
  }

  /** As `load`, for data that is packed from the least significant bit up. Its fields are for `readLowFirst`. */
  loadLowFirst(data: Uint8Array): void {
    this.load(data);
    const { bytes, sizeBytes } = this;
    for (let index = 0; index < sizeBytes; index++) bytes[index] = MIRRORED[bytes[index]!]!;
  }

  /** An unsigned value of 0 to 16 bits, whose least significant bit comes first. */
  readLowFirst(count: number): number {
    const word = this.peekWord();
    this.positionBits += count;
    return (MIRRORED[word >>> 24]! | (MIRRORED[(word >>> 16) & 0xff]! << 8)) & ((1 << count) - 1);
  }

  /** As `peekWord`, for a loop that keeps the position to itself. */
  wordAt(positionBits: number): number {
    return this.view.getInt32(Math.min(positionBits >>> 3, this.sizeBytes)) << (positionBits & 7);
  }

  get remainingBits(): number {
    return this.sizeBytes * 8 - this.positionBits;
  }

  get isOverrun(): boolean {
    return this.remainingBits < 0;
  }

  /** At least the next 25 bits, at the top of a signed word. It does not advance. */
  peekWord(): number {
    return this.wordAt(this.positionBits);
  }

  /** An unsigned value of 0 to 25 bits. */
  read(count: number): number {
    // In two steps, because a shift by 32 shifts nothing.
    const value = (this.peekWord() >>> 1) >>> (31 - count);
    this.positionBits += count;
    return value;
  }

  flag(): boolean {
    return this.read(1) === 1;
  }

  skip(count: number): void {
    this.positionBits += count;
  }

  alignToByte(): void {
    this.positionBits = (this.positionBits + 7) & ~7;
  }
}
