import { WasmHeap } from '../../wasm-heap.js';

/** What assembly/ exports. Arrays are addresses. */
interface Kernels {
  /** The rows that follow are written one after another, from `to` on. */
  beginPicture(to: number, tolerance: number, depthBits: number): void;
  /**
   * Draws two rows of `pixels` from a place on the screen, and gives the end of the output. It keeps `onScreen` up to
   * date: the upper and the lower colour of each cell in 32 bits, or -1 where that is not known.
   */
  encodeRow(pixels: number, onScreen: number, columns: number, top: number, left: number): number;
  /** Of 0xRRGGBB, among the 256 colours. */
  nearestPaletteIndex(color: number): number;
}

export function newBlocksHeap(): WasmHeap<Kernels> {
  return new WasmHeap('blocks');
}
