// 8.4.1.2: the motion of B_Skip, B_Direct_16x16 and B_Direct_8x8.
import { Current, motionIn, SPLIT_COLUMNS, SPLIT_QUADRANTS, SPLIT_ROWS } from './macroblock';
import {
  fillVectors,
  firstBlockOf,
  frameIdAt,
  makeVector,
  moveAlike,
  NO_REFERENCE,
  referenceIndexAt,
  setQuadrantReference,
  setWholeMotion,
  vectorAddress,
  vectorAt,
  vectorX,
  vectorY,
} from './motion';
import { distanceScale, MAX_REFERENCES, referenceAt, Slice } from './slice';
import { indexOf, medianVector, neighbourA, neighbourB, neighbourC } from './vector-prediction';

/** By frame ID, as a byte: the lowest index in list 0 that refers to it. */
const LIST_0_INDICES = memory.data(256);
/** DistScaleFactor, by index in list 0. */
const DISTANCE_SCALES = memory.data(MAX_REFERENCES * 4, 4);
/** The scale that leaves the co-located vector as it is. */
const UNSCALED = 256;

export function prepareTemporalDirect(): void {
  const second = referenceAt(1, 0);
  memory.fill(LIST_0_INDICES, 0, 256);
  for (let index = Slice.list0Length - 1; index >= 0; index--) {
    const first = referenceAt(0, index);
    const isUnscaled = first.isLongTerm || first.orderCount === second.orderCount;
    store<u8>(LIST_0_INDICES + first.frameId, index);
    store<i32>(DISTANCE_SCALES + index * 4, isUnscaled ? UNSCALED : distanceScale(first, second));
  }
}

/** Sets the motion of all four quadrants. Those of a B_8x8 that are not direct are overwritten afterwards. */
export function deriveDirectMotion(): void {
  const macroblock = Current.macroblock;
  const motion = macroblock.motion;
  if (!Slice.isDirectSpatial) deriveTemporal(motion);
  else if (!deriveSpatial(motion)) return;
  let splits = SPLIT_COLUMNS | SPLIT_ROWS | SPLIT_QUADRANTS;
  if (Slice.infersDirect8x8) {
    splits = moveAlike(motion, 0, 2) && moveAlike(motion, 8, 10) ? 0 : SPLIT_COLUMNS;
    splits |= moveAlike(motion, 0, 8) && moveAlike(motion, 2, 10) ? 0 : SPLIT_ROWS;
  }
  macroblock.flags |= splits;
}

// 8.4.1.2.1

// @inline
function colocatedList(colocated: usize, quadrant: i32): i32 {
  return i32(referenceIndexAt(colocated, 0, quadrant) < 0);
}

/** With direct_8x8_inference_flag, the block in the macroblock's corner stands for its quadrant. */
// @inline
function cornerOf(quadrant: i32): i32 {
  return (quadrant & 1) * 3 + (quadrant & 2) * 6;
}

// @inline
function blockIn(quadrant: i32, part: i32): i32 {
  return firstBlockOf(quadrant) + (part & 1) + (part & 2) * 2;
}

/** MinPositive over the neighbours. As unsigned numbers, the negative ones are the greatest. */
// @inline
function deriveSpatialList(motion: usize, list: i32): void {
  const a = neighbourA(list, 0, 0);
  const b = neighbourB(list, 0, 0);
  const c = neighbourC(list, 0, 0, 4);
  const index = i32(min(u32(indexOf(a)), min(u32(indexOf(b)), u32(indexOf(c)))));
  if (index < 0) setWholeMotion(motion, list, NO_REFERENCE, 0);
  else setWholeMotion(motion, list, index, medianVector(a, b, c, index));
}

/** 8.4.1.2.2. False if the whole macroblock is sure to move alike. */
function deriveSpatial(motion: usize): bool {
  deriveSpatialList(motion, 0);
  deriveSpatialList(motion, 1);
  const index0 = referenceIndexAt(motion, 0, 0);
  const index1 = referenceIndexAt(motion, 1, 0);
  if (index0 < 0 && index1 < 0) {
    setWholeMotion(motion, 0, 0, 0);
    setWholeMotion(motion, 1, 0, 0);
    return false;
  }
  const mayStop0 = index0 === 0 && vectorAt(motion, 0, 0) !== 0;
  const mayStop1 = index1 === 0 && vectorAt(motion, 1, 0) !== 0;
  if (!(mayStop0 || mayStop1) || referenceAt(1, 0).isLongTerm) return false;

  const colocated = motionIn(referenceAt(1, 0).frame);
  const size = Slice.infersDirect8x8 ? 2 : 1;
  let hasStopped = false;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const list = colocatedList(colocated, quadrant);
    if (referenceIndexAt(colocated, list, quadrant) !== 0) continue;
    for (let part = 0; part < 4; part += size * size) {
      const block = blockIn(quadrant, part);
      const vector = vectorAt(colocated, list, size === 2 ? cornerOf(quadrant) : block);
      // colZeroFlag
      if (u32(vectorX(vector) + 1) > 2 || u32(vectorY(vector) + 1) > 2) continue;
      if (mayStop0) fillVectors(vectorAddress(motion, 0, block), size, size, 0);
      if (mayStop1) fillVectors(vectorAddress(motion, 1, block), size, size, 0);
      hasStopped = true;
    }
  }
  return hasStopped;
}

/** 8.4.1.2.3 */
function deriveTemporal(motion: usize): void {
  const colocated = motionIn(referenceAt(1, 0).frame);
  const size = Slice.infersDirect8x8 ? 2 : 1;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const list = colocatedList(colocated, quadrant);
    const index = i32(load<u8>(LIST_0_INDICES + (frameIdAt(colocated, list, quadrant) & 255)));
    const scale = load<i32>(DISTANCE_SCALES + index * 4);
    setQuadrantReference(motion, 0, quadrant, index);
    setQuadrantReference(motion, 1, quadrant, 0);
    for (let part = 0; part < 4; part += size * size) {
      const block = blockIn(quadrant, part);
      const vector = vectorAt(colocated, list, size === 2 ? cornerOf(quadrant) : block);
      const x = (scale * vectorX(vector) + 128) >> 8;
      const y = (scale * vectorY(vector) + 128) >> 8;
      fillVectors(vectorAddress(motion, 0, block), size, size, makeVector(x, y));
      fillVectors(vectorAddress(motion, 1, block), size, size, makeVector(x - vectorX(vector), y - vectorY(vector)));
    }
  }
}
