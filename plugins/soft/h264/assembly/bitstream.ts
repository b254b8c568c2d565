// 7.2 and 9.1: reading the bits of a slice.
//
// The bytes lie in reverse order, downwards from `Bits.top`, so that WebAssembly's little-endian loads give them most
// significant first.

export class Bits {
  static top: usize = 0;
  static position: i32 = 0;
  /** The position of rbsp_stop_one_bit. */
  static end: i32 = 0;
}

/** Gives up on a slice that breaks a rule, by a trap that the caller of the module catches. */
// @inline
export function rejectUnless(isValid: bool): void {
  if (!isValid) unreachable();
}

/** The next 32 bits. */
// @inline
export function peekBits(): u32 {
  const position = Bits.position;
  return u32((load<u64>(Bits.top - 8 - (position >> 3)) << u64(position & 7)) >> 32);
}

/** From 0 to 31 bits. */
// @inline
export function readBits(count: i32): i32 {
  const value = (peekBits() >> 1) >> (31 - count);
  Bits.position += count;
  return value;
}

// @inline
export function alignToByte(): void {
  Bits.position = (Bits.position + 7) & ~7;
}

// @inline
export function hasMoreData(): bool {
  return Bits.position < Bits.end;
}

/** ue(v), which in slice data never needs more than 20 bits. */
export function readUnsigned(): i32 {
  const zeros = i32(clz(peekBits()));
  rejectUnless(zeros <= 20);
  Bits.position += zeros;
  return readBits(zeros + 1) - 1;
}

/** se(v) */
// @inline
export function readSigned(): i32 {
  const code = readUnsigned();
  return select((code + 1) >> 1, -(code >> 1), code & 1);
}
