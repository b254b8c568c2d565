// What the parameter sets and the slice header say (7.4.2, 7.4.3), and the reference picture lists (8.2.4).
import { clip3 } from './arithmetic';

export const P_SLICE = 0;
export const B_SLICE = 1;
export const I_SLICE = 2;

// 0 stands for default weights.
export const EXPLICIT_WEIGHTS = 1;
export const IMPLICIT_WEIGHTS = 2;

export const MAX_REFERENCES = 32;

export class Picture {
  static frame: usize = 0;
  static orderCount: i32 = 0;
  /** The number of its first slice. */
  static firstSlice: i32 = 0;
}

export class Slice {
  /** Counts on from picture to picture, so that no record of a macroblock ever has to be cleared. */
  static number: i32 = 0;
  static type: i32 = 0;
  static isCabac: bool = false;
  static allows8x8Transform: bool = false;
  static constrainsIntra: bool = false;
  static infersDirect8x8: bool = false;
  static isDirectSpatial: bool = false;
  static cbQpOffset: i32 = 0;
  static crQpOffset: i32 = 0;
  static list0Length: i32 = 0;
  static list1Length: i32 = 0;
  static weighting: i32 = 0;
  static lumaLog2Denominator: i32 = 0;
  static chromaLog2Denominator: i32 = 0;
  /** disable_deblocking_filter_idc, FilterOffsetA and FilterOffsetB, a byte each. */
  static filtering: i32 = 0;
}

/** An entry of a reference picture list. */
@unmanaged
export class Reference {
  frame!: usize;
  orderCount!: i32;
  /** Tells its frame from the others that are in use. */
  frameId!: u8;
  isLongTerm!: bool;
  /** False where its explicit weights change nothing. */
  isWeighted!: bool;
}

const REFERENCE_BYTES = 32;
const WEIGHTS_OFFSET = 16;
const REFERENCES = memory.data(2 * MAX_REFERENCES * REFERENCE_BYTES, 16);

// @inline
export function referenceAt(list: i32, index: i32): Reference {
  return changetype<Reference>(REFERENCES + (list * MAX_REFERENCES + index) * REFERENCE_BYTES);
}

/** The address of the explicit weight for Y, Cb or Cr, which the offset follows. Both have 16 bits. */
// @inline
export function weightAddress(reference: Reference, plane: i32): usize {
  return changetype<usize>(reference) + WEIGHTS_OFFSET + plane * 4;
}

// @inline
export function log2DenominatorOf(plane: i32): i32 {
  return plane === 0 ? Slice.lumaLog2Denominator : Slice.chromaLog2Denominator;
}

// @inline
export function listLength(list: i32): i32 {
  return list === 0 ? Slice.list0Length : Slice.list1Length;
}

/** DistScaleFactor (8.4.1.2.3), for two references whose order counts differ. */
export function distanceScale(first: Reference, second: Reference): i32 {
  const tb = clip3(-128, 127, Picture.orderCount - first.orderCount);
  const td = clip3(-128, 127, second.orderCount - first.orderCount);
  const tx = (16384 + abs(td / 2)) / td;
  return clip3(-1024, 1023, (tb * tx + 32) >> 6);
}
