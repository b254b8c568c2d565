// The filters take each line of samples that runs along an edge as one vector. These functions gather such lines, and
// put them back, where the picture does not hold them so: columns, and Cb together with Cr.
import { storeTransposed, zipHigh16, zipHigh32, zipHigh8, zipLow16, zipLow32, zipLow64, zipLow8 } from './arithmetic';
import { Layout } from './frames';

/** The address of the line q0. p3 to p0 come before it, and q1 to q3 after. */
export const LINES = memory.data(8 * 16, 16) + 64;

/** Eight samples from each of two rows, interleaved. */
// @inline
function twoRows(first: usize, stride: i32): v128 {
  return zipLow8(v128.load64_zero(first), v128.load64_zero(first + stride));
}

// @inline
export function lumaColumnsIn(q0: usize): void {
  const stride = Layout.stride;
  const p3 = q0 - 4;
  const a = twoRows(p3, stride);
  const b = twoRows(p3 + 2 * stride, stride);
  const c = twoRows(p3 + 4 * stride, stride);
  const d = twoRows(p3 + 6 * stride, stride);
  const e = twoRows(p3 + 8 * stride, stride);
  const f = twoRows(p3 + 10 * stride, stride);
  const g = twoRows(p3 + 12 * stride, stride);
  const h = twoRows(p3 + 14 * stride, stride);
  storeTransposed(LINES - 64, zipLow16(a, b), zipLow16(c, d), zipLow16(e, f), zipLow16(g, h));
  storeTransposed(LINES, zipHigh16(a, b), zipHigh16(c, d), zipHigh16(e, f), zipHigh16(g, h));
}

/** Stores four rows, from their samples on the p side and on the q side. */
// @inline
function storeFourRows(first: usize, stride: i32, p: v128, q: v128): void {
  v128.store64_lane(first, zipLow32(p, q), 0);
  v128.store64_lane(first + stride, zipLow32(p, q), 1);
  v128.store64_lane(first + 2 * stride, zipHigh32(p, q), 0);
  v128.store64_lane(first + 3 * stride, zipHigh32(p, q), 1);
}

/** Stores eight rows, from their four pairs of columns. */
// @inline
function storeEightRows(first: usize, stride: i32, a: v128, b: v128, c: v128, d: v128): void {
  storeFourRows(first, stride, zipLow16(a, b), zipLow16(c, d));
  storeFourRows(first + 4 * stride, stride, zipHigh16(a, b), zipHigh16(c, d));
}

// @inline
export function lumaColumnsOut(samples: usize): void {
  const stride = Layout.stride;
  const p3 = v128.load(LINES - 64);
  const p2 = v128.load(LINES - 48);
  const p1 = v128.load(LINES - 32);
  const p0 = v128.load(LINES - 16);
  const q0 = v128.load(LINES);
  const q1 = v128.load(LINES + 16);
  const q2 = v128.load(LINES + 32);
  const q3 = v128.load(LINES + 48);
  const first = samples - 4;
  storeEightRows(first, stride, zipLow8(p3, p2), zipLow8(p1, p0), zipLow8(q0, q1), zipLow8(q2, q3));
  storeEightRows(first + 8 * stride, stride, zipHigh8(p3, p2), zipHigh8(p1, p0), zipHigh8(q0, q1), zipHigh8(q2, q3));
}

// @inline
function fourRows(first: usize, stride: i32): v128 {
  return zipLow16(twoRows(first, stride), twoRows(first + 2 * stride, stride));
}

// @inline
export function chromaColumnsIn(q0: usize): void {
  const stride = Layout.stride;
  const cb = q0 - 2;
  const cr = cb + Layout.crStep;
  storeTransposed(
    LINES - 32,
    fourRows(cb, stride),
    fourRows(cb + 4 * stride, stride),
    fourRows(cr, stride),
    fourRows(cr + 4 * stride, stride),
  );
}

// @inline
function storePairs(first: usize, stride: i32, pairs: v128): void {
  v128.store16_lane(first, pairs, 0);
  v128.store16_lane(first + stride, pairs, 1);
  v128.store16_lane(first + 2 * stride, pairs, 2);
  v128.store16_lane(first + 3 * stride, pairs, 3);
  v128.store16_lane(first + 4 * stride, pairs, 4);
  v128.store16_lane(first + 5 * stride, pairs, 5);
  v128.store16_lane(first + 6 * stride, pairs, 6);
  v128.store16_lane(first + 7 * stride, pairs, 7);
}

// @inline
export function chromaColumnsOut(samples: usize): void {
  const p0 = v128.load(LINES - 16);
  const q0 = v128.load(LINES);
  storePairs(samples - 1, Layout.stride, zipLow8(p0, q0));
  storePairs(samples - 1 + Layout.crStep, Layout.stride, zipHigh8(p0, q0));
}

// @inline
function chromaRowIn(q0: usize, line: i32): void {
  const cb = q0 + line * Layout.stride;
  v128.store(LINES + line * 16, zipLow64(v128.load64_zero(cb), v128.load64_zero(cb + Layout.crStep)));
}

// @inline
export function chromaRowsIn(q0: usize): void {
  chromaRowIn(q0, -2);
  chromaRowIn(q0, -1);
  chromaRowIn(q0, 0);
  chromaRowIn(q0, 1);
}

// @inline
export function chromaRowsOut(q0: usize): void {
  const p0 = q0 - Layout.stride;
  store<u64>(p0, load<u64>(LINES - 16));
  store<u64>(p0 + Layout.crStep, load<u64>(LINES - 8));
  store<u64>(q0, load<u64>(LINES));
  store<u64>(q0 + Layout.crStep, load<u64>(LINES + 8));
}
