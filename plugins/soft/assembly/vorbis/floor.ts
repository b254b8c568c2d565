import { allocate, Span } from '../span';

/** More than either type of floor can declare. */
const MAX_VALUES = 256;

/** One channel's floor, from when it is read until its residue is known. */
export class FloorCurve {
  /** Type 0. */
  amplitude: f64 = 0;
  cosines: Span<f64> = allocate<f64>(MAX_VALUES);
  /** Type 1. */
  heights: Span<i32> = allocate<i32>(MAX_VALUES);
  isDrawn: Span<bool> = allocate<bool>(MAX_VALUES);
}

/** A way of coding the envelope of a spectrum. */
export interface Floor {
  /** False if the channel is silent. The caller checks for the end of the packet. */
  read(curve: FloorCurve): bool;
  /** Multiplies the lines of a block by the curve. */
  apply(curve: FloorCurve, spectrum: Span<f32>, lineCount: i32): void;
}
