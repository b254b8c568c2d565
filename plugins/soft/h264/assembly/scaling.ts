// 8.5.6 to 8.5.9: quantization parameters, inverse scanning and scaling.
//
// Each level is scaled as it is read. A table of placements has a number for each scanning position: the scale, in
// 64ths, above a byte that says where in the block the coefficient goes. Blocks are stored column by column.
import { byteAt, clip3 } from './arithmetic';
import { Slice } from './slice';

// Table 9-42: ctxBlockCat.
export const LUMA_DC = 0;
export const LUMA_AC = 1;
export const LUMA_4X4 = 2;
export const CHROMA_DC = 3;
export const CHROMA_AC = 4;
export const LUMA_8X8 = 5;

const COEFFICIENT_COUNTS = memory.data<u8>([16, 15, 16, 4, 15, 64]);

/** maxNumCoeff */
// @inline
export function coefficientCountOf(category: i32): i32 {
  return byteAt(COEFFICIENT_COUNTS, category);
}

export const BLOCK_BYTES = 32;
export const COEFFICIENTS_BYTES = 24 * BLOCK_BYTES;
/** A macroblock's coefficients: 16 luma blocks in decoding order, then 4 of Cb and 4 of Cr. Zero between uses. */
export const COEFFICIENTS = memory.data(COEFFICIENTS_BYTES, 16);
export const CHROMA_COEFFICIENTS = COEFFICIENTS + 16 * BLOCK_BYTES;
/** The levels of a DC block, until they are transformed. Zero between uses. */
export const DC_LEVELS = memory.data(BLOCK_BYTES, 16);

/** The six 4x4 lists and the two 8x8 lists of Table 7-2, each in scanning order. The module's caller fills them in. */
export const SCALING_LISTS = memory.data(6 * 16 + 2 * 64);

export const MAX_QP = 51;
export const QP_COUNT = MAX_QP + 1;
const PLACEMENTS_4X4 = memory.data(6 * QP_COUNT * 16 * 4, 4);
const PLACEMENTS_8X8 = memory.data(2 * QP_COUNT * 64 * 4, 4);
const UNSCALED = 64 << 8;
export const LUMA_DC_PLACEMENTS = memory.data(16 * 4, 4);
export const CHROMA_DC_PLACEMENTS = memory.data<i32>([UNSCALED, UNSCALED | 2, UNSCALED | 4, UNSCALED | 6]);

/** The matrices v of 8.5.9. */
const NORMS_4X4 = memory.data<u8>([10, 16, 13, 11, 18, 14, 13, 20, 16, 14, 23, 18, 16, 25, 20, 18, 29, 23]);
const NORMS_8X8 = memory.data<u8>([
  20, 18, 32, 19, 25, 24, 22, 19, 35, 21, 28, 26, 26, 23, 42, 24, 33, 31, 28, 25, 45, 26, 35, 33, 32, 28, 51, 30, 40,
  38, 36, 32, 58, 34, 46, 43,
]);

/** Table 8-15, from 30 on. */
const CHROMA_QPS = memory.data<u8>([
  29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39,
]);

function chromaQp(qp: i32): i32 {
  const index = clip3(0, MAX_QP, qp);
  return index < 30 ? index : byteAt(CHROMA_QPS, index - 30);
}

/** QPY, and QPC for Cb and Cr, a byte each. */
export function qpsFor(qp: i32): i32 {
  return qp | (chromaQp(qp + Slice.cbQpOffset) << 8) | (chromaQp(qp + Slice.crQpOffset) << 16);
}

// @inline
export function qpOfPlane(qps: i32, plane: i32): i32 {
  return (qps >> (plane * 8)) & 255;
}

function normAdjust4x4(remainder: i32, x: i32, y: i32): i32 {
  return byteAt(NORMS_4X4, remainder * 3 + ((x ^ y) & 1 ? 2 : x & 1));
}

function normAdjust8x8(remainder: i32, x: i32, y: i32): i32 {
  let kind = 5;
  if (x % 4 === 0 && y % 4 === 0) kind = 0;
  else if (x % 2 === 1 && y % 2 === 1) kind = 1;
  else if (x % 4 === 2 && y % 4 === 2) kind = 2;
  else if ((x + y) % 2 === 1 && (x % 4 === 0 || y % 4 === 0)) kind = 3;
  else if ((x + y) % 2 === 0) kind = 4;
  return byteAt(NORMS_8X8, remainder * 6 + kind);
}

/** Fills in the tables of one list for every QP, walking the zig-zag of Figure 8-8. */
function buildPlacementsOf(list: usize, size: i32, tables: usize): void {
  let position = 0;
  for (let diagonal = 0; diagonal < 2 * size - 1; diagonal++) {
    for (let along = max(0, diagonal - size + 1); along <= min(diagonal, size - 1); along++, position++) {
      const x = diagonal & 1 ? diagonal - along : along;
      const y = diagonal - x;
      const place = (x * size + y) * 2;
      if (size === 4) store<i32>(LUMA_DC_PLACEMENTS + position * 4, UNSCALED | place);
      for (let remainder = 0; remainder < 6; remainder++) {
        const norm = size === 4 ? normAdjust4x4(remainder, x, y) * 4 : normAdjust8x8(remainder, x, y);
        for (let qp = remainder, scale = byteAt(list, position) * norm; qp < QP_COUNT; qp += 6, scale *= 2) {
          store<i32>(tables + (qp * size * size + position) * 4, (scale << 8) | place);
        }
      }
    }
  }
}

/** Takes up what has been written to SCALING_LISTS. */
export function applyScalingLists(): void {
  for (let list = 0; list < 6; list++) buildPlacementsOf(SCALING_LISTS + list * 16, 4, placements4x4(list, 0));
  for (let list = 0; list < 2; list++) buildPlacementsOf(SCALING_LISTS + 6 * 16 + list * 64, 8, placements8x8(list, 0));
}

/** `list` is the plane, plus 3 for inter prediction. */
// @inline
export function placements4x4(list: i32, qp: i32): usize {
  return PLACEMENTS_4X4 + (list * QP_COUNT + qp) * 16 * 4;
}

/** `list` is 1 for inter prediction. */
// @inline
export function placements8x8(list: i32, qp: i32): usize {
  return PLACEMENTS_8X8 + (list * QP_COUNT + qp) * 64 * 4;
}

// @inline
export function scaleAt(placement: usize): i32 {
  return load<i32>(placement) >> 8;
}

/** 8.5.12.1 and 8.5.13.1 */
// @inline
export function placeLevel(block: usize, placement: usize, level: i32): void {
  store<i16>(block + load<u8>(placement), (level * scaleAt(placement) + 32) >> 6);
}
