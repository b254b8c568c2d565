// Four floats at a time.
import { Span } from '../span';

// @inline
export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** Four copies of one value. */
// @inline
export function spread(values: Span<f32>, index: i32): v128 {
  return v128.load32_splat(values.addressOf(index));
}

// @inline
export function reverse(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 3, 2, 1, 0);
}

// @inline
export function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

// @inline
export function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

// @inline
export function evens(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 2, 4, 6);
}

// @inline
export function odds(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 1, 3, 5, 7);
}

/** Stores the columns of four rows, `stride` floats apart. */
// @inline
export function storeColumns(a: v128, b: v128, c: v128, d: v128, target: Span<f32>, stride: i32): void {
  const lowAc = zipLow(a, c);
  const lowBd = zipLow(b, d);
  const highAc = zipHigh(a, c);
  const highBd = zipHigh(b, d);
  target.setVector(0, zipLow(lowAc, lowBd));
  target.setVector(stride, zipHigh(lowAc, lowBd));
  target.setVector(2 * stride, zipLow(highAc, highBd));
  target.setVector(3 * stride, zipHigh(highAc, highBd));
}

/** Makes four vectors of the columns of four rows that are `stride` floats apart. */
// @inline
export function loadColumns(rows: Span<f32>, stride: i32, columns: Span<v128>): void {
  const target = changetype<Span<f32>>(columns);
  storeColumns(rows.vector(0), rows.vector(stride), rows.vector(2 * stride), rows.vector(3 * stride), target, 4);
}

/** Multiplies the lines from `start` up to `end` by `gain`. */
// @inline
export function scaleLines(lines: Span<f32>, start: i32, end: i32, gain: f32): void {
  const gains = f32x4.splat(gain);
  let line = start;
  for (; line + 4 <= end; line += 4) lines.setVector(line, mul(lines.vector(line), gains));
  for (; line < end; line++) lines[line] *= gain;
}
