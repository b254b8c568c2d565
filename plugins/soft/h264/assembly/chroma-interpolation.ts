// 8.4.2.2.2: chroma samples at fractional positions, for Cb and Cr together.
import { clip1, loadWide, storeUpTo8, zipLow32 } from './arithmetic';
import { clipToMargin, Layout } from './frames';
import { vectorX, vectorY } from './motion';

/** The bits of a vector that are eighths of a chroma sample, in x and in y. */
const FRACTIONS = 0x70007;

/** (8 - fraction) * a + fraction * b */
// @inline
function between(a: v128, b: v128, fraction: v128): v128 {
  return i16x8.add(i16x8.shl(a, 3), i16x8.mul(i16x8.sub(b, a), fraction));
}

// @inline
function rounded(sums: v128): v128 {
  return i16x8.shr_u(i16x8.add(sums, i16x8.splat(32)), 6);
}

// @inline
function acrossEight(source: usize, fraction: v128): v128 {
  return between(loadWide(source), v128.load8x8_u(source, 1), fraction);
}

/** Four samples of Cb, then four of Cr. */
// @inline
function acrossFour(cb: usize, cr: usize, fraction: v128): v128 {
  return between(
    i16x8.extend_low_i8x16_u(zipLow32(v128.load32_zero(cb), v128.load32_zero(cr))),
    i16x8.extend_low_i8x16_u(zipLow32(v128.load32_zero(cb, 1), v128.load32_zero(cr, 1))),
    fraction,
  );
}

export function copyChroma(target: usize, source: usize, width: i32, height: i32): void {
  const stride = Layout.stride;
  const crStep = Layout.crStep;
  for (let at = 0; at < height * stride; at += stride) {
    storeUpTo8(target + at, v128.load64_zero(source + at), width);
    storeUpTo8(target + at + crStep, v128.load64_zero(source + at + crStep), width);
  }
}

function filterChroma(target: usize, source: usize, vector: i32, width: i32, height: i32): void {
  const stride = Layout.stride;
  const crStep = Layout.crStep;
  const end = target + height * stride;
  const xFraction = i16x8.splat(i16(vector & 7));
  const yFraction = i16x8.splat(i16(vectorY(vector) & 7));
  if (width === 8) {
    let cbAbove = acrossEight(source, xFraction);
    let crAbove = acrossEight(source + crStep, xFraction);
    for (; target < end; target += stride) {
      source += stride;
      const cb = acrossEight(source, xFraction);
      const cr = acrossEight(source + crStep, xFraction);
      const both = i8x16.narrow_i16x8_u(
        rounded(between(cbAbove, cb, yFraction)),
        rounded(between(crAbove, cr, yFraction)),
      );
      v128.store64_lane(target, both, 0);
      v128.store64_lane(target + crStep, both, 1);
      cbAbove = cb;
      crAbove = cr;
    }
    return;
  }
  let above = acrossFour(source, source + crStep, xFraction);
  for (; target < end; target += stride) {
    source += stride;
    const below = acrossFour(source, source + crStep, xFraction);
    const both = clip1(rounded(between(above, below, yFraction)));
    if (width === 4) {
      v128.store32_lane(target, both, 0);
      v128.store32_lane(target + crStep, both, 1);
    } else {
      v128.store16_lane(target, both, 0);
      v128.store16_lane(target + crStep, both, 2);
    }
    above = below;
  }
}

/** Predicts the block at (x, y) of the chroma planes from `frame`. `target` is that of Cb. */
// @inline
export function interpolateChroma(
  target: usize,
  frame: usize,
  x: i32,
  y: i32,
  vector: i32,
  width: i32,
  height: i32,
): void {
  const left = clipToMargin(x + (vectorX(vector) >> 3), Layout.widthMbs, 1);
  const top = clipToMargin(y + (vectorY(vector) >> 3), Layout.heightMbs, 1);
  const source = frame + Layout.cbOffset + top * Layout.stride + left;
  if ((vector & FRACTIONS) === 0) copyChroma(target, source, width, height);
  else filterChroma(target, source, vector, width, height);
}
