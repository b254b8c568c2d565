import type { PacketBits } from '../dsp/packet-bits.js';

/** More than either type of floor can declare. */
const MAX_VALUES = 256;

/** One channel's floor, from when it is read until its residue is known. */
export class FloorCurve {
  /** Type 0. */
  amplitude = 0;
  readonly cosines = new Float64Array(MAX_VALUES);
  /** Type 1. */
  readonly heights = new Int32Array(MAX_VALUES);
  readonly isDrawn = new Uint8Array(MAX_VALUES);
}

/** A way of coding the envelope of a spectrum. */
export interface Floor {
  /** False if the channel is silent. The caller checks for the end of the packet. */
  read(bits: PacketBits, curve: FloorCurve): boolean;
  /** Multiplies the lines of a block by the curve. */
  apply(curve: FloorCurve, spectrum: Float32Array, lineCount: number): void;
}
