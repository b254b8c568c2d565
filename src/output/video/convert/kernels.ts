import { WasmHeap } from '../wasm-heap.js';

/** Sums `rows` rows of a plane, by 16-bit weights. */
export type SumRows = (
  from: number,
  strideBytes: number,
  weights: number,
  rows: number,
  width: number,
  to: number,
) => void;

/** What assembly/ exports. Every `from`, `to` and array is an address, and rows are of 32-bit floats unless stated. */
interface Kernels {
  /** For 8-bit samples. */
  readonly sumByteRows: SumRows;
  /** For 16-bit samples. */
  readonly sumWordRows: SumRows;
  /** Makes `width` samples by the column taps of taps.ts. */
  sumColumns(from: number, firsts: number, weights: number, taps: number, width: number, to: number): void;
  /** Makes one channel. `mix` is a factor for each row and an offset. With a `chromaShift` of 1, chroma is repeated. */
  mixRow(
    first: number,
    second: number,
    third: number,
    chromaShift: number,
    mix: number,
    width: number,
    to: number,
  ): void;
  /** Writes values from 0 to 1 as three bytes a pixel, `stepBytes` apart. It spoils `red`. */
  packRow(red: number, green: number, blue: number, width: number, to: number, stepBytes: number): void;
}

export type ConvertHeap = WasmHeap<Kernels>;

export const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

export function newConvertHeap(): ConvertHeap {
  return new WasmHeap('convert');
}
