import type { WasmMemory } from '../../../src/foundation/wasm.js';

/** The exports of `assembly/`. A frame is known by its address. They trust their arguments, but not the slice data. */
export interface KernelCalls {
  readonly memory: WasmMemory;

  /** Comes first, and once. Gives the address below which a slice is to be put, last byte first. */
  setUp(widthMbs: number, heightMbs: number, maxSliceBytes: number): number;
  /** Grows the memory, which detaches its views. */
  addFrame(): number;
  paintGrey(frame: number): void;
  /** In bytes, and the same for all planes. */
  stride(): number;
  /** From a frame's address to the first sample of Y, Cb or Cr. */
  planeOffset(plane: number): number;

  beginPicture(frame: number, orderCount: number): void;

  // These describe the next slice, and hold until they are called again.
  /** Where to write the eight lists, one after another, before `applyScalingLists`. */
  scalingListsAddress(): number;
  applyScalingLists(): void;
  setTools(
    isCabac: boolean,
    allows8x8Transform: boolean,
    constrainsIntra: boolean,
    infersDirect8x8: boolean,
    cbQpOffset: number,
    crQpOffset: number,
  ): void;
  setPrediction(type: number, isDirectSpatial: boolean, list0Length: number, list1Length: number): void;
  setWeighting(weighting: number, lumaLog2Denominator: number, chromaLog2Denominator: number): void;
  setFiltering(disableIdc: number, offsetA: number, offsetB: number): void;
  setReference(
    list: number,
    index: number,
    frame: number,
    frameId: number,
    orderCount: number,
    isLongTerm: boolean,
  ): void;
  /** After `setWeighting` and that entry's `setReference`. */
  setWeight(list: number, index: number, plane: number, weight: number, offset: number): void;

  /** Traps where the data is damaged. `abandonSlice` has to follow then. */
  decodeSliceData(startBit: number, stopBit: number, firstMacroblock: number, qp: number, cabacInitIdc: number): void;
  abandonSlice(): void;
  /** Conceals what no slice gave, from the frame `standIn` unless that is 0. Gives 0 if there was no such part. */
  finishPicture(standIn: number, isReference: boolean): number;
}
