// 8.4.1.1 and 8.4.1.3: predicting motion vectors from the neighbouring partitions.
import { Current, Macroblock, swapBlockOrder } from './macroblock';
import {
  makeVector,
  NO_REFERENCE,
  quadrantOf,
  referenceIndexAt,
  setWholeMotion,
  UNAVAILABLE_REFERENCE,
  vectorAddress,
  vectorX,
  vectorY,
} from './motion';

// A neighbour's motion is one number: the reference index in the high 32 bits, and the vector in the low.

// @inline
function motionAt(macroblock: Macroblock, list: i32, block: i32): i64 {
  const motion = macroblock.motion;
  // Loaded as unsigned: the optimizer turns a signed load with a cast to u32 into one that extends the sign.
  const vector = i64(load<u32>(vectorAddress(motion, list, block)));
  return (i64(referenceIndexAt(motion, list, quadrantOf(block))) << 32) | vector;
}

// @inline
export function indexOf(neighbour: i64): i32 {
  return i32(neighbour >> 32);
}

// 8.4.1.3.2, for a partition whose corner and width are given in blocks.

// @inline
export function neighbourA(list: i32, x: i32, y: i32): i64 {
  return motionAt(x > 0 ? Current.macroblock : Current.left, list, y * 4 + ((x - 1) & 3));
}

// @inline
export function neighbourB(list: i32, x: i32, y: i32): i64 {
  return motionAt(y > 0 ? Current.macroblock : Current.above, list, ((y - 1) & 3) * 4 + x);
}

/** D stands in where C is not available. */
// @inline
export function neighbourC(list: i32, x: i32, y: i32, width: i32): i64 {
  const right = x + width;
  if (y === 0) {
    const c = motionAt(right < 4 ? Current.above : Current.aboveRight, list, 12 + (right & 3));
    if (indexOf(c) !== UNAVAILABLE_REFERENCE) return c;
    return motionAt(x > 0 ? Current.above : Current.aboveLeft, list, 12 + ((x - 1) & 3));
  }
  const block = (y - 1) * 4 + right;
  const isDecoded = right < 4 && swapBlockOrder(block) < swapBlockOrder(y * 4 + x);
  return isDecoded ? motionAt(Current.macroblock, list, block) : neighbourA(list, x, y - 1);
}

// @inline
function median(a: i32, b: i32, c: i32): i32 {
  return max(min(a, b), min(max(a, b), c));
}

/** 8.4.1.3.1 */
// @inline
export function medianVector(a: i64, b: i64, c: i64, index: i32): i32 {
  const matches = i32(indexOf(a) === index) | (i32(indexOf(b) === index) << 1) | (i32(indexOf(c) === index) << 2);
  if (matches === 1 || (indexOf(b) === UNAVAILABLE_REFERENCE && indexOf(c) === UNAVAILABLE_REFERENCE)) return i32(a);
  if (matches === 2) return i32(b);
  if (matches === 4) return i32(c);
  return makeVector(
    median(vectorX(i32(a)), vectorX(i32(b)), vectorX(i32(c))),
    median(vectorY(i32(a)), vectorY(i32(b)), vectorY(i32(c))),
  );
}

/** 8.4.1.3 */
export function predictVector(list: i32, x: i32, y: i32, width: i32, height: i32, index: i32): i32 {
  const a = neighbourA(list, x, y);
  const b = neighbourB(list, x, y);
  const c = neighbourC(list, x, y, width);
  // The halves of a macroblock each prefer one neighbour.
  if (width * height === 8) {
    const preferred = width === 4 ? (y === 0 ? b : a) : x === 0 ? a : c;
    if (indexOf(preferred) === index) return i32(preferred);
  }
  return medianVector(a, b, c, index);
}

/** 8.4.1.1 */
export function deriveSkipMotion(): void {
  const a = neighbourA(0, 0, 0);
  const b = neighbourB(0, 0, 0);
  const isStill = a === 0 || b === 0 || indexOf(a) === UNAVAILABLE_REFERENCE || indexOf(b) === UNAVAILABLE_REFERENCE;
  const motion = Current.macroblock.motion;
  setWholeMotion(motion, 0, 0, isStill ? 0 : medianVector(a, b, neighbourC(0, 0, 0, 4), 0));
  setWholeMotion(motion, 1, NO_REFERENCE, 0);
}
