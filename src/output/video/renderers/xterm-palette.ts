import { newBlocksHeap } from './blocks/kernels.js';

let heap: ReturnType<typeof newBlocksHeap> | undefined;

/** The colour of the 256 that a picture would use for 0xRRGGBB. */
export function nearestPaletteIndex(color: number): number {
  return (heap ??= newBlocksHeap()).kernels.nearestPaletteIndex(color);
}
