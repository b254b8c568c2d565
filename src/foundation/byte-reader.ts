import { MediaError } from './errors.js';

/** A cursor over bytes in memory. Reading past the end throws a `malformed` MediaError that names `what`. */
export class ByteReader {
  private readonly view: DataView;
  private offset = 0;

  constructor(
    private readonly data: Uint8Array,
    private readonly what: string,
    private readonly littleEndian = false,
  ) {
    this.view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  }

  get position(): number {
    return this.offset;
  }

  get remaining(): number {
    return this.data.length - this.offset;
  }

  skip(count: number): void {
    this.advance(count);
  }

  u8(): number {
    return this.view.getUint8(this.advance(1));
  }

  u16(): number {
    return this.view.getUint16(this.advance(2), this.littleEndian);
  }

  u24(): number {
    return this.littleEndian ? this.u16() + this.u8() * 0x1_0000 : this.u16() * 0x100 + this.u8();
  }

  u32(): number {
    return this.view.getUint32(this.advance(4), this.littleEndian);
  }

  i32(): number {
    return this.view.getInt32(this.advance(4), this.littleEndian);
  }

  /** Exact up to 2^53, rounded above. */
  u64(): number {
    return Number(this.view.getBigUint64(this.advance(8), this.littleEndian));
  }

  /** Exact within 2^53 of zero, rounded beyond. */
  i64(): number {
    return Number(this.view.getBigInt64(this.advance(8), this.littleEndian));
  }

  f64(): number {
    return this.view.getFloat64(this.advance(8), this.littleEndian);
  }

  /** A view of the next `count` bytes, not a copy. */
  bytes(count: number): Uint8Array {
    const start = this.advance(count);
    return this.data.subarray(start, start + count);
  }

  /** One character per byte, as in four-character codes. */
  latin1(count: number): string {
    return latin1(this.bytes(count));
  }

  private advance(count: number): number {
    if (!(count >= 0 && count <= this.remaining)) throw new MediaError('malformed', `${this.what} is cut short`);
    this.offset += count;
    return this.offset - count;
  }
}

/** The same memory as a Buffer, for its searches and field readers. */
export const asBuffer = (data: Uint8Array): Buffer => Buffer.from(data.buffer, data.byteOffset, data.length);

/** One character per byte of `data`, from `start` up to `end` or the end of the data. */
export function latin1(data: Uint8Array, start = 0, end = data.length): string {
  return asBuffer(data).toString('latin1', start, end);
}

/** All of `data` as one unsigned number, most significant byte first. Exact up to 2^53. */
export function readBigEndian(data: Uint8Array): number {
  return data.reduce((value, byte) => value * 256 + byte, 0);
}
