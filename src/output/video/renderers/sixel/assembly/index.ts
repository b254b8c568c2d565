// The loops over pixels of the sixel renderer. kernels.ts states what each function does.
export { bandScratchBytes, encodeBand } from './bands';
export { indexRow, meanSquaredError, sampleColors, setPalette } from './palette';

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
