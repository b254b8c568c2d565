import { Room, Span } from '../span';

/** Zeros after the data: more than a channel of AAC can take. */
const PADDING_BYTES = 4096;
const WORD_BYTES = 8;
/** What one look at the reader is sure to give. */
export const WORD_BITS = 57;

/** The data from its last byte to its first: WebAssembly cannot swap bytes, and so a plain load has them in order. */
const backwards = new Room<u8>();

/**
 * The bit reader of the codecs, most significant bit first. Past the end it gives zeros, so a codec bounds its own loops
 * and asks `isOverrun` when it has read a unit.
 */
export class Bits {
  /** May be set, to go back or ahead. */
  static position: i32 = 0;
  static end: i32 = 0;
  /** For `wordAt`. */
  static origin: usize = 0;

  /** Starts over on a copy of `data`. If that is packed from the least significant bit up, its fields are for `readLowFirst`. */
  static load(data: Span<u8>, sizeBytes: i32, isLowFirst: bool): void {
    const last = backwards.fit(PADDING_BYTES + sizeBytes).from(PADDING_BYTES);
    for (let done = 0; done < sizeBytes; done += 16) {
      const bytes = isLowFirst ? mirrorBits(data.vector(done)) : data.vector(done);
      const reversed = i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
      last.setVector(sizeBytes - 16 - done, reversed);
    }
    last.setVector(-16, i32x4.splat(0));
    Bits.origin = last.addressOf(sizeBytes - WORD_BYTES);
    Bits.position = 0;
    Bits.end = 8 * sizeBytes;
  }

  // @inline
  static isOverrun(): bool {
    return Bits.position > Bits.end;
  }

  /** The next WORD_BITS or more, at the top of a word. It does not advance. */
  // @inline
  static peek(): u64 {
    return wordAt(Bits.origin, min(Bits.position, Bits.end));
  }

  /** An unsigned value of 0 to 31 bits. */
  // @inline
  static read(count: i32): i32 {
    const value = topBits(Bits.peek(), count);
    Bits.position += count;
    return value;
  }

  /** A signed value of 0 to WORD_BITS bits. */
  static readSigned(count: i32): i64 {
    const value = count === 0 ? 0 : (<i64>Bits.peek()) >> (64 - count);
    Bits.position += count;
    return value;
  }

  /** An unsigned value of 0 to 31 bits, whose least significant bit comes first. */
  static readLowFirst(count: i32): i32 {
    const word = Bits.peek();
    let value = 0;
    for (let bit = 0; bit < count; bit++) value |= (<i32>((word << bit) >>> 63)) << bit;
    Bits.position += count;
    return value;
  }

  // @inline
  static flag(): bool {
    return Bits.read(1) === 1;
  }

  static alignToByte(): void {
    Bits.position = (Bits.position + 7) & ~7;
  }
}

/** As `Bits.peek`, for a loop that keeps the position to itself. That must stay within PADDING_BYTES of the end. */
// @inline
export function wordAt(origin: usize, position: i32): u64 {
  return load<u64>(origin - <usize>(position >>> 3)) << (position & 7);
}

// @inline
export function topBits(word: u64, count: i32): i32 {
  // In two steps, because a shift by 64 shifts nothing.
  return <i32>((word >>> 1) >>> (63 - count));
}

// @inline
export function bitsToHold(value: i32): i32 {
  return 32 - clz(value);
}

// @inline
function mirrorBits(bytes: v128): v128 {
  const mirroredHalves = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const low = i8x16.swizzle(mirroredHalves, v128.and(bytes, i8x16.splat(15)));
  return v128.or(i8x16.shl(low, 4), i8x16.swizzle(mirroredHalves, i8x16.shr_u(bytes, 4)));
}
