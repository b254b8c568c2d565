import { WasmHeap } from '../../wasm-heap.js';

/** What assembly/ exports. Arrays are addresses. `pixels` are as in an RgbImage, and `colors` are 0xRRGGBB in 32 bits. */
interface Kernels {
  /** An instance has one palette at a time. */
  setPalette(colors: number, count: number): void;
  /** Picks `count` colours from all over the picture. */
  sampleColors(pixels: number, pixelCount: number, to: number, count: number): void;
  /** Per channel, of the palette's nearest colours. */
  meanSquaredError(colors: number, count: number): number;
  /** Writes a byte for each pixel. `dither` is added to every four pixels: a signed byte, four times, for each. */
  indexRow(pixels: number, width: number, dither: number, to: number): void;
  bandScratchBytes(width: number): number;
  /** Writes six rows of indexes as sixel, with a return after each colour, and gives the end. `scratch` is zeros. */
  encodeBand(indexes: number, width: number, colorCount: number, scratch: number, to: number): number;
}

export type SixelHeap = WasmHeap<Kernels>;

export function newSixelHeap(): SixelHeap {
  return new WasmHeap('sixel');
}
