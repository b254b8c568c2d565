// A macroblock's motion record, which stays with its frame for the direct prediction of later pictures.
//
// For each list it has a vector for each 4x4 block, and a reference index and a frame ID for each quadrant. A vector is
// x in the low 16 bits and y in the high. Where a list is not used, the vector is 0 and the others are -1.
import { referenceAt } from './slice';

export const VECTORS_BYTES = 64;
const INDICES_OFFSET = 2 * VECTORS_BYTES;
const FRAME_IDS_OFFSET = INDICES_OFFSET + 8;
export const MOTION_BYTES = FRAME_IDS_OFFSET + 8;

export const NO_REFERENCE = -1;
export const UNAVAILABLE_REFERENCE = -2;

// @inline
export function makeVector(x: i32, y: i32): i32 {
  return (x & 0xffff) | (y << 16);
}

// @inline
export function vectorX(vector: i32): i32 {
  return i32(i16(vector));
}

// @inline
export function vectorY(vector: i32): i32 {
  return vector >> 16;
}

// @inline
export function quadrantOf(block: i32): i32 {
  return ((block >> 2) & 2) | ((block >> 1) & 1);
}

// @inline
export function firstBlockOf(quadrant: i32): i32 {
  return ((quadrant & 2) << 2) | ((quadrant & 1) << 1);
}

// @inline
export function vectorAddress(motion: usize, list: i32, block: i32): usize {
  return motion + list * VECTORS_BYTES + block * 4;
}

// @inline
export function vectorAt(motion: usize, list: i32, block: i32): i32 {
  return load<i32>(vectorAddress(motion, list, block));
}

// @inline
export function referenceIndexAt(motion: usize, list: i32, quadrant: i32): i32 {
  return load<i8>(motion + list * 4 + quadrant, INDICES_OFFSET);
}

// @inline
export function frameIdAt(motion: usize, list: i32, quadrant: i32): i32 {
  return load<i8>(motion + list * 4 + quadrant, FRAME_IDS_OFFSET);
}

// @inline
export function setQuadrantReference(motion: usize, list: i32, quadrant: i32, index: i32): void {
  store<i8>(motion + list * 4 + quadrant, index, INDICES_OFFSET);
  store<i8>(motion + list * 4 + quadrant, referenceAt(list, index).frameId, FRAME_IDS_OFFSET);
}

/** Gives the whole macroblock one motion in a list. */
// @inline
export function setWholeMotion(motion: usize, list: i32, index: i32, vector: i32): void {
  const vectors = i32x4.splat(vector);
  const address = vectorAddress(motion, list, 0);
  v128.store(address, vectors);
  v128.store(address, vectors, 16);
  v128.store(address, vectors, 32);
  v128.store(address, vectors, 48);
  const frameId = index < 0 ? NO_REFERENCE : i32(referenceAt(list, index).frameId);
  store<i32>(motion + list * 4, (index & 255) * 0x01010101, INDICES_OFFSET);
  store<i32>(motion + list * 4, (frameId & 255) * 0x01010101, FRAME_IDS_OFFSET);
}

/** `index` is NO_REFERENCE or UNAVAILABLE_REFERENCE. */
export function clearMotion(motion: usize, index: i32): void {
  setWholeMotion(motion, 0, index, 0);
  setWholeMotion(motion, 1, index, 0);
}

/** Sets the vectors of a rectangle, whose size is in blocks. */
// @inline
export function fillVectors(first: usize, width: i32, height: i32, vector: i32): void {
  const vectors = i32x4.splat(vector);
  for (let row = first; row < first + height * 16; row += 16) {
    if (width === 4) v128.store(row, vectors);
    else if (width === 2) v128.store64_lane(row, vectors, 0);
    else store<i32>(row, vector);
  }
}

/** Whether two blocks of a macroblock are predicted in just the same way. */
// @inline
export function moveAlike(motion: usize, first: i32, second: i32): bool {
  return (
    ((vectorAt(motion, 0, first) ^ vectorAt(motion, 0, second)) |
      (vectorAt(motion, 1, first) ^ vectorAt(motion, 1, second)) |
      (referenceIndexAt(motion, 0, quadrantOf(first)) ^ referenceIndexAt(motion, 0, quadrantOf(second))) |
      (referenceIndexAt(motion, 1, quadrantOf(first)) ^ referenceIndexAt(motion, 1, quadrantOf(second)))) ===
    0
  );
}

export function clearQuadrantMotion(motion: usize, quadrant: i32): void {
  for (let list = 0; list < 2; list++) {
    fillVectors(vectorAddress(motion, list, firstBlockOf(quadrant)), 2, 2, 0);
    store<i8>(motion + list * 4 + quadrant, NO_REFERENCE, INDICES_OFFSET);
    store<i8>(motion + list * 4 + quadrant, NO_REFERENCE, FRAME_IDS_OFFSET);
  }
}
