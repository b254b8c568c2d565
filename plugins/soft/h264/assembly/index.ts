// The slice data decoder. An instance serves one picture size; ../kernel-calls.ts says what each export promises.
import { Bits } from './bitstream';
import { buildTransitions } from './cabac-engine';
import { buildCodeLookups } from './cavlc';
import { Layout, layOutFrames, reserve, reserveFrame } from './frames';
import { reserveSecondPrediction } from './inter-prediction';
import { buildIntraPicks } from './intra-nxn';
import { reserveHalfSamples } from './luma-interpolation';
import { reserveMacroblocks } from './macroblock';
import { MOTION_BYTES } from './motion';
import { SCALING_LISTS } from './scaling';
import { log2DenominatorOf, referenceAt, Slice, weightAddress } from './slice';

export { paintGrey } from './frames';
export { applyScalingLists } from './scaling';
export { abandonSlice, beginPicture, decodeSliceData, finishPicture } from './slice-data';

/** The end of the data is checked after each macroblock, and even a damaged one reads less than this. */
const OVERREAD_BYTES = 16384;

export function setUp(widthMbs: i32, heightMbs: i32, maxSliceBytes: i32): usize {
  buildTransitions();
  buildCodeLookups();
  buildIntraPicks();
  layOutFrames(widthMbs, heightMbs);
  reserveMacroblocks();
  reserveHalfSamples();
  reserveSecondPrediction();
  Bits.top = reserve(OVERREAD_BYTES + maxSliceBytes) + OVERREAD_BYTES + maxSliceBytes;
  return Bits.top;
}

export function addFrame(): usize {
  return reserveFrame(Layout.widthMbs * Layout.heightMbs * MOTION_BYTES);
}

export function stride(): i32 {
  return Layout.stride;
}

export function planeOffset(plane: i32): i32 {
  return plane === 0 ? 0 : Layout.cbOffset + (plane - 1) * Layout.crStep;
}

export function scalingListsAddress(): usize {
  return SCALING_LISTS;
}

export function setTools(
  isCabac: bool,
  allows8x8Transform: bool,
  constrainsIntra: bool,
  infersDirect8x8: bool,
  cbQpOffset: i32,
  crQpOffset: i32,
): void {
  Slice.isCabac = isCabac;
  Slice.allows8x8Transform = allows8x8Transform;
  Slice.constrainsIntra = constrainsIntra;
  Slice.infersDirect8x8 = infersDirect8x8;
  Slice.cbQpOffset = cbQpOffset;
  Slice.crQpOffset = crQpOffset;
}

export function setPrediction(type: i32, isDirectSpatial: bool, list0Length: i32, list1Length: i32): void {
  Slice.type = type;
  Slice.isDirectSpatial = isDirectSpatial;
  Slice.list0Length = list0Length;
  Slice.list1Length = list1Length;
}

export function setWeighting(weighting: i32, lumaLog2Denominator: i32, chromaLog2Denominator: i32): void {
  Slice.weighting = weighting;
  Slice.lumaLog2Denominator = lumaLog2Denominator;
  Slice.chromaLog2Denominator = chromaLog2Denominator;
}

export function setFiltering(disableIdc: i32, offsetA: i32, offsetB: i32): void {
  Slice.filtering = disableIdc | ((offsetA & 255) << 8) | ((offsetB & 255) << 16);
}

export function setReference(
  list: i32,
  index: i32,
  frame: usize,
  frameId: i32,
  orderCount: i32,
  isLongTerm: bool,
): void {
  const reference = referenceAt(list, index);
  reference.frame = frame;
  reference.frameId = u8(frameId);
  reference.orderCount = orderCount;
  reference.isLongTerm = isLongTerm;
  reference.isWeighted = false;
}

export function setWeight(list: i32, index: i32, plane: i32, weight: i32, offset: i32): void {
  const reference = referenceAt(list, index);
  const log2Denominator = log2DenominatorOf(plane);
  store<i16>(weightAddress(reference, plane), weight);
  store<i16>(weightAddress(reference, plane), offset, 2);
  if (weight !== 1 << log2Denominator || offset !== 0) reference.isWeighted = true;
}
