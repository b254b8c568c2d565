// 5.7, and the ways of moving samples between the lanes of vectors.

// @inline
export function clip3(low: i32, high: i32, value: i32): i32 {
  return min(max(value, low), high);
}

// @inline
export function byteAt(table: usize, index: i32): i32 {
  return load<u8>(table + index);
}

/** Eight samples, as 16-bit lanes. */
// @inline
export function loadWide(address: usize): v128 {
  return v128.load8x8_u(address);
}

/** Clip1 of eight 16-bit lanes, as the low eight bytes. */
// @inline
export function clip1(values: v128): v128 {
  return i8x16.narrow_i16x8_u(values, values);
}

/** Stores the first 2, 4 or (for any greater width) 8 bytes. */
// @inline
export function storeUpTo8(address: usize, samples: v128, width: i32): void {
  if (width >= 8) v128.store64_lane(address, samples, 0);
  else if (width === 4) v128.store32_lane(address, samples, 0);
  else v128.store16_lane(address, samples, 0);
}

// Each zip interleaves the low or the high halves of two vectors, in lanes of so many bits.

// @inline
export function zipLow8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

// @inline
export function zipHigh8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

// @inline
export function zipLow16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

// @inline
export function zipHigh16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

// @inline
export function zipLow32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}

// @inline
export function zipHigh32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 2, 6, 3, 7);
}

// @inline
export function zipLow64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 0, 2);
}

// @inline
export function zipHigh64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 1, 3);
}

/** The last steps of a transposition: stores the columns of four vectors, in lanes of 32 bits. */
// @inline
export function storeTransposed(target: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(target, zipLow64(zipLow32(a, b), zipLow32(c, d)));
  v128.store(target, zipHigh64(zipLow32(a, b), zipLow32(c, d)), 16);
  v128.store(target, zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 32);
  v128.store(target, zipHigh64(zipHigh32(a, b), zipHigh32(c, d)), 48);
}

/** (a + b) >> 1 of each byte. */
// @inline
export function averageDown(a: v128, b: v128): v128 {
  return i8x16.sub(i8x16.avgr_u(a, b), v128.and(v128.xor(a, b), i8x16.splat(1)));
}
