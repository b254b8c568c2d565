// 8.4.2.2.1: luma samples at fractional positions.
//
// Each filter makes one kind of half sample for a block, eight columns at a time. Given `other`, a block of the
// neighbouring kind, it stores the mean of the two, which is a quarter sample. All blocks have the frame's stride.
import { clip1, loadWide, storeUpTo8 } from './arithmetic';
import { clipToMargin, Layout, reserve } from './frames';
import { vectorX, vectorY } from './motion';

const NONE: usize = 0;
/** Holds the first of the two kinds of half sample that a quarter sample lies between. */
let halfSamples: usize = 0;

export function reserveHalfSamples(): void {
  halfSamples = reserve(16 * Layout.stride);
}

/** E - 5F + 20G + 20H - 5I + J */
// @inline
function sixTap(e: v128, f: v128, g: v128, h: v128, i: v128, j: v128): v128 {
  const inner = i16x8.sub(i16x8.shl(i16x8.add(g, h), 2), i16x8.add(f, i));
  return i16x8.add(i16x8.add(i16x8.add(e, j), inner), i16x8.shl(inner, 2));
}

// @inline
function sixTapAcross(g: usize): v128 {
  const e = g - 2;
  return sixTap(
    v128.load8x8_u(e),
    v128.load8x8_u(e, 1),
    v128.load8x8_u(e, 2),
    v128.load8x8_u(e, 3),
    v128.load8x8_u(e, 4),
    v128.load8x8_u(e, 5),
  );
}

// @inline
function rounded(sums: v128): v128 {
  return i16x8.shr_s(i16x8.add(sums, i16x8.splat(16)), 5);
}

// @inline
function emit(target: usize, other: usize, offset: i32, values: v128, width: i32): void {
  let samples = clip1(values);
  if (other !== NONE) samples = i8x16.avgr_u(samples, v128.load64_zero(other + offset));
  storeUpTo8(target + offset, samples, width);
}

export function copyLuma(target: usize, source: usize, width: i32, height: i32): void {
  const stride = Layout.stride;
  const end = height * stride;
  if (width === 16) {
    for (let at = 0; at < end; at += 2 * stride) {
      v128.store(target + at, v128.load(source + at));
      v128.store(target + at + stride, v128.load(source + at + stride));
    }
  } else {
    for (let at = 0; at < end; at += stride) storeUpTo8(target + at, v128.load64_zero(source + at), width);
  }
}

/** The samples b. */
function filterAcross(target: usize, source: usize, other: usize, width: i32, height: i32): void {
  const stride = Layout.stride;
  const end = height * stride;
  if (width < 16) {
    for (let at = 0; at < end; at += stride) emit(target, other, at, rounded(sixTapAcross(source + at)), width);
    return;
  }
  for (let at = 0; at < end; at += stride) {
    let samples = i8x16.narrow_i16x8_u(rounded(sixTapAcross(source + at)), rounded(sixTapAcross(source + at + 8)));
    if (other !== NONE) samples = i8x16.avgr_u(samples, v128.load(other + at));
    v128.store(target + at, samples);
  }
}

/** The samples h. */
function filterDown(target: usize, source: usize, other: usize, width: i32, height: i32): void {
  const stride = Layout.stride;
  const end = height * stride;
  const ahead = source + 3 * stride;
  for (let x = 0; x < width; x += 8) {
    let e = loadWide(source + x - 2 * stride);
    let f = loadWide(source + x - stride);
    let g = loadWide(source + x);
    let h = loadWide(source + x + stride);
    let i = loadWide(source + x + 2 * stride);
    for (let at = x; at < end; at += stride) {
      const j = loadWide(ahead + at);
      emit(target, other, at, rounded(sixTap(e, f, g, h, i, j)), width);
      e = f;
      f = g;
      g = h;
      h = i;
      i = j;
    }
  }
}

/** The samples j. */
function filterBothWays(target: usize, source: usize, other: usize, width: i32, height: i32): void {
  const stride = Layout.stride;
  const end = height * stride;
  const ahead = source + 3 * stride;
  for (let x = 0; x < width; x += 8) {
    let e = sixTapAcross(source + x - 2 * stride);
    let f = sixTapAcross(source + x - stride);
    let g = sixTapAcross(source + x);
    let h = sixTapAcross(source + x + stride);
    let i = sixTapAcross(source + x + 2 * stride);
    for (let at = x; at < end; at += stride) {
      const j = sixTapAcross(ahead + at);
      // The sum needs 20 bits, but its sixteenth can be had exactly in 16. What saturates is clipped anyway.
      const middle = i16x8.add(f, i);
      const inner = i16x8.add(g, h);
      const quarter = i16x8.add_sat_s(i16x8.shr_s(i16x8.sub(i16x8.add(e, j), middle), 2), i16x8.sub(inner, middle));
      const sixteenth = i16x8.add(i16x8.shr_s(quarter, 2), inner);
      emit(target, other, at, i16x8.shr_s(i16x8.add(sixteenth, i16x8.splat(32)), 6), width);
      e = f;
      f = g;
      g = h;
      h = i;
      i = j;
    }
  }
}

/** Predicts the block at (x, y) of the picture from `frame`, by Table 8-12. */
// @inline
export function interpolateLuma(
  target: usize,
  frame: usize,
  x: i32,
  y: i32,
  vector: i32,
  width: i32,
  height: i32,
): void {
  const stride = Layout.stride;
  const left = clipToMargin(x + (vectorX(vector) >> 2), Layout.widthMbs, 2);
  const top = clipToMargin(y + (vectorY(vector) >> 2), Layout.heightMbs, 2);
  const source = frame + top * stride + left;
  const xFraction = vector & 3;
  const yFraction = vectorY(vector) & 3;
  const nearestColumn = source + i32(xFraction === 3);
  const nearestRow = source + select(stride, 0, yFraction === 3);
  if (yFraction === 0) {
    if (xFraction === 0) copyLuma(target, source, width, height);
    else filterAcross(target, source, select(NONE, nearestColumn, xFraction === 2), width, height);
  } else if (xFraction === 0) {
    filterDown(target, source, select(NONE, nearestRow, yFraction === 2), width, height);
  } else if (yFraction === 2) {
    if (xFraction !== 2) filterDown(halfSamples, nearestColumn, NONE, width, height);
    filterBothWays(target, source, select(NONE, halfSamples, xFraction === 2), width, height);
  } else {
    filterAcross(halfSamples, nearestRow, NONE, width, height);
    if (xFraction === 2) filterBothWays(target, source, halfSamples, width, height);
    else filterDown(target, nearestColumn, halfSamples, width, height);
  }
}
