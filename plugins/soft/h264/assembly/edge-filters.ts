// 8.7.2.3 and 8.7.2.4: filtering 16 places along an edge at once, in place.
//
// `edge` is the address of the line q0, and `step` leads to the next line. A place whose alpha is 0 is left alone.
// Conditions are masks, and are kept negated, since "not below" is what saturating arithmetic gives.
import { averageDown } from './arithmetic';

// @inline
function distance(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

// @inline
function notBelow(values: v128, limit: v128): v128 {
  return i8x16.eq(i8x16.sub_sat_u(limit, values), i8x16.splat(0));
}

/** The opposite of filterSamplesFlag. */
// @inline
function isLeftAlone(p1: v128, p0: v128, q0: v128, q1: v128, alpha: v128, beta: v128): v128 {
  return v128.or(notBelow(distance(p0, q0), alpha), notBelow(i8x16.max_u(distance(p1, p0), distance(q1, q0)), beta));
}

/**
 * Moves p0 and q0 by Clip3(-tC, tC, (4 * (q0 - p0) + (p1 - q1) + 4) >> 3), all in bytes. That is half of
 * (q0 - p0) + ((p1 - q1) >> 2) + 1, and a sum that saturates is beyond any tC. A mean with 255 halves, and adds 128.
 */
// @inline
function moveInnerSamples(edge: usize, step: i32, p1: v128, p0: v128, q0: v128, q1: v128, tC: v128): void {
  const sign = i8x16.splat(-128);
  const ones = i8x16.splat(-1);
  const outer = i8x16.add(i8x16.avgr_u(i8x16.avgr_u(p1, v128.xor(q1, ones)), ones), i8x16.splat(65));
  const signedP0 = v128.xor(p0, sign);
  const signedQ0 = v128.xor(q0, sign);
  const twice = i8x16.add_sat_s(i8x16.sub_sat_s(signedQ0, signedP0), outer);
  const unclipped = i8x16.add(i8x16.avgr_u(v128.xor(twice, sign), ones), i8x16.splat(64));
  const delta = i8x16.min_s(i8x16.max_s(unclipped, i8x16.neg(tC)), tC);
  v128.store(edge - step, v128.xor(i8x16.add_sat_s(signedP0, delta), sign));
  v128.store(edge, v128.xor(i8x16.sub_sat_s(signedQ0, delta), sign));
}

/** p1 + Clip3(-tC0, tC0, (p2 + middle - 2 * p1) >> 1), or the same of q. */
// @inline
function movedSecondSample(p2: v128, p1: v128, middle: v128, tC0: v128): v128 {
  return i8x16.min_u(i8x16.max_u(averageDown(p2, middle), i8x16.sub_sat_u(p1, tC0)), i8x16.add_sat_u(p1, tC0));
}

/** 8.7.2.3 */
// @inline
export function filterLuma(edge: usize, step: i32, alpha: v128, beta: v128, tC0: v128): void {
  const p2 = v128.load(edge - 3 * step);
  const p1 = v128.load(edge - 2 * step);
  const p0 = v128.load(edge - step);
  const q0 = v128.load(edge);
  const q1 = v128.load(edge + step);
  const q2 = v128.load(edge + 2 * step);
  const leftAlone = isLeftAlone(p1, p0, q0, q1, alpha, beta);
  const keepsP1 = v128.or(leftAlone, notBelow(distance(p2, p0), beta));
  const keepsQ1 = v128.or(leftAlone, notBelow(distance(q2, q0), beta));
  const middle = i8x16.avgr_u(p0, q0);
  v128.store(edge - 2 * step, movedSecondSample(p2, p1, middle, v128.andnot(tC0, keepsP1)));
  v128.store(edge + step, movedSecondSample(q2, q1, middle, v128.andnot(tC0, keepsQ1)));
  const tC = i8x16.add(i8x16.add(tC0, i8x16.splat(2)), i8x16.add(keepsP1, keepsQ1));
  moveInnerSamples(edge, step, p1, p0, q0, q1, v128.andnot(tC, leftAlone));
}

/** (2 * p1 + p0 + q1 + 2) >> 2, or the same of q. */
// @inline
function softened(p1: v128, p0: v128, q1: v128): v128 {
  return i8x16.avgr_u(averageDown(p0, q1), p1);
}

// @inline
function low(samples: v128): v128 {
  return i16x8.extend_low_i8x16_u(samples);
}

// @inline
function high(samples: v128): v128 {
  return i16x8.extend_high_i8x16_u(samples);
}

// @inline
function narrowed(lowSums: v128, highSums: v128, shift: i32): v128 {
  return i8x16.narrow_i16x8_u(i16x8.shr_u(lowSums, shift), i16x8.shr_u(highSums, shift));
}

/** One side of 8.7.2.4, named as the p side. `outward` leads from the line p0 to p1. */
// @inline
function filterSideStrongly(
  line: usize,
  outward: i32,
  q0: v128,
  q1: v128,
  leftAlone: v128,
  isStep: v128,
  beta: v128,
): void {
  const p0 = v128.load(line);
  const p1 = v128.load(line + outward);
  const p2 = v128.load(line + 2 * outward);
  const p3 = v128.load(line + 3 * outward);
  const isMild = v128.or(isStep, notBelow(distance(p2, p0), beta));
  const two = i16x8.splat(2);
  // p1 + p0 + q0 + 2, and p2 more, are in all three sums.
  const innerLow = i16x8.add(i16x8.add(low(p1), low(p0)), i16x8.add(low(q0), two));
  const innerHigh = i16x8.add(i16x8.add(high(p1), high(p0)), i16x8.add(high(q0), two));
  const fourLow = i16x8.add(innerLow, low(p2));
  const fourHigh = i16x8.add(innerHigh, high(p2));
  const new0 = narrowed(
    i16x8.add(i16x8.add(fourLow, innerLow), low(q1)),
    i16x8.add(i16x8.add(fourHigh, innerHigh), high(q1)),
    3,
  );
  const new2 = narrowed(
    i16x8.add(i16x8.add(fourLow, two), i16x8.shl(i16x8.add(low(p3), low(p2)), 1)),
    i16x8.add(i16x8.add(fourHigh, two), i16x8.shl(i16x8.add(high(p3), high(p2)), 1)),
    3,
  );
  v128.store(line, v128.bitselect(v128.bitselect(p0, softened(p1, p0, q1), leftAlone), new0, isMild));
  v128.store(line + outward, v128.bitselect(p1, narrowed(fourLow, fourHigh, 2), isMild));
  v128.store(line + 2 * outward, v128.bitselect(p2, new2, isMild));
}

/** 8.7.2.4 */
// @inline
export function filterLumaStrongly(edge: usize, step: i32, alpha: v128, beta: v128): void {
  const p1 = v128.load(edge - 2 * step);
  const p0 = v128.load(edge - step);
  const q0 = v128.load(edge);
  const q1 = v128.load(edge + step);
  const leftAlone = isLeftAlone(p1, p0, q0, q1, alpha, beta);
  const isStep = v128.or(leftAlone, notBelow(distance(p0, q0), i8x16.add(i8x16.shr_u(alpha, 2), i8x16.splat(2))));
  filterSideStrongly(edge - step, -step, q0, q1, leftAlone, isStep, beta);
  filterSideStrongly(edge, step, p0, p1, leftAlone, isStep, beta);
}

/** 8.7.2.3 and 8.7.2.4, for lines that lie one after the other. */
// @inline
export function filterChroma(edge: usize, alpha: v128, beta: v128, tC0: v128, isStrongest: bool): void {
  const p1 = v128.load(edge - 32);
  const p0 = v128.load(edge - 16);
  const q0 = v128.load(edge);
  const q1 = v128.load(edge + 16);
  const leftAlone = isLeftAlone(p1, p0, q0, q1, alpha, beta);
  if (isStrongest) {
    v128.store(edge - 16, v128.bitselect(p0, softened(p1, p0, q1), leftAlone));
    v128.store(edge, v128.bitselect(q0, softened(q1, q0, p1), leftAlone));
  } else {
    moveInnerSamples(edge, 16, p1, p0, q0, q1, v128.andnot(i8x16.add(tC0, i8x16.splat(1)), leftAlone));
  }
}
