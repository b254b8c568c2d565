// The loops over cells of the blocks renderer. kernels.ts states what each function does.
export { beginPicture, encodeRow } from './cells';
export { nearestPaletteIndex } from './xterm-palette';

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
