// Scaling and colour conversion, a row at a time. kernels.ts states what each function does.
export { mixRow, packRow } from './color';
export { sumByteRows, sumColumns, sumWordRows } from './scale';

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
