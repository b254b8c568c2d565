// 8.7: which edges are filtered, in what order and with what thresholds.
import { clip3, zipLow16, zipLow64, zipLow8 } from './arithmetic';
import { strengthsOf, STRONGEST } from './boundary-strength';
import { filterChroma, filterLuma, filterLumaStrongly } from './edge-filters';
import {
  chromaColumnsIn,
  chromaColumnsOut,
  chromaRowsIn,
  chromaRowsOut,
  LINES,
  lumaColumnsIn,
  lumaColumnsOut,
} from './edge-lines';
import { Layout } from './frames';
import { INTRA, Macroblock, macroblockAt, SPLIT_COLUMNS, SPLIT_ROWS, TRANSFORM_8X8 } from './macroblock';
import { MAX_QP, qpOfPlane } from './scaling';
import { Picture } from './slice';

// disable_deblocking_filter_idc
export const FILTER_OFF = 1;
const FILTER_WITHIN_SLICE = 2;

/** Table 8-16, by indexA and by indexB. */
const ALPHAS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36, 40,
  45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255,
]);
const BETAS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11,
  12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
]);
const FIRST_FILTERED_INDEX = 16;
/** Table 8-17: tC0 by indexA, as a byte for each strength from 3 down to 0. */
const CLIPPINGS = memory.data<u32>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x01000000, 0x01000000, 0x01000000, 0x01000000, 0x01010000,
  0x01010000, 0x01010100, 0x01010100, 0x01010100, 0x01010100, 0x02010100, 0x02010100, 0x02010100, 0x02010100,
  0x03020100, 0x03020100, 0x03020200, 0x04020200, 0x04030200, 0x04030200, 0x05030300, 0x06040300, 0x06040300,
  0x07050400, 0x08050400, 0x09060400, 0x0a070500, 0x0b080600, 0x0d080600, 0x0e0a0700, 0x100b0800, 0x120c0900,
  0x140d0a00, 0x170f0b00, 0x19110d00,
]);

// 8.7.2.2. `qps` holds qPav of each plane.

// @inline
function indexA(qps: i32, plane: i32, filtering: i32): i32 {
  return clip3(0, MAX_QP, qpOfPlane(qps, plane) + i32(i8(filtering >> 8)));
}

// @inline
function indexB(qps: i32, plane: i32, filtering: i32): i32 {
  return clip3(0, MAX_QP, qpOfPlane(qps, plane) + i32(i8(filtering >> 16)));
}

function filterLumaEdge(samples: usize, isVertical: bool, strengths: i32, qps: i32, filtering: i32): void {
  const a = indexA(qps, 0, filtering);
  if (a < FIRST_FILTERED_INDEX) return;
  if (isVertical) lumaColumnsIn(samples);
  const q0 = isVertical ? LINES : samples;
  const step = isVertical ? 16 : Layout.stride;
  const alpha = v128.load8_splat(ALPHAS + a);
  const beta = v128.load8_splat(BETAS + indexB(qps, 0, filtering));
  if (strengths === STRONGEST) {
    filterLumaStrongly(q0, step, alpha, beta);
  } else {
    const doubled = zipLow8(i32x4.splat(strengths), i32x4.splat(strengths));
    const bS = zipLow16(doubled, doubled);
    const tC0 = i8x16.swizzle(v128.load32_zero(CLIPPINGS + a * 4), bS);
    filterLuma(q0, step, v128.andnot(alpha, i8x16.eq(bS, i8x16.splat(0))), beta, tC0);
  }
  if (isVertical) lumaColumnsOut(samples);
}

// @inline
function forCbAndCr(table: usize, cbIndex: i32, crIndex: i32): v128 {
  return zipLow64(v128.load8_splat(table + cbIndex), v128.load8_splat(table + crIndex));
}

function filterChromaEdge(samples: usize, isVertical: bool, strengths: i32, qps: i32, filtering: i32): void {
  const cbA = indexA(qps, 1, filtering);
  const crA = indexA(qps, 2, filtering);
  if (max(cbA, crA) < FIRST_FILTERED_INDEX) return;
  if (isVertical) chromaColumnsIn(samples);
  else chromaRowsIn(samples);
  const bS = zipLow8(i32x4.splat(strengths), i32x4.splat(strengths));
  const alpha = v128.andnot(forCbAndCr(ALPHAS, cbA, crA), i8x16.eq(bS, i8x16.splat(0)));
  const beta = forCbAndCr(BETAS, indexB(qps, 1, filtering), indexB(qps, 2, filtering));
  const cbClipping = i8x16.swizzle(v128.load32_zero(CLIPPINGS + cbA * 4), bS);
  const crClipping = i8x16.swizzle(v128.load32_zero(CLIPPINGS + crA * 4), bS);
  filterChroma(LINES, alpha, beta, zipLow64(cbClipping, crClipping), strengths === STRONGEST);
  if (isVertical) chromaColumnsOut(samples);
  else chromaRowsOut(samples);
}

/** The vertical or the horizontal edges of `q`. `outer` is the macroblock beyond the first of them. */
// @inline
function filterEdges(outer: Macroblock, q: Macroblock, luma: usize, chroma: usize, isVertical: bool): void {
  const filtering = q.filtering;
  // What lies outside the picture, or was concealed, belongs to no slice.
  if ((filtering & 255) === FILTER_WITHIN_SLICE ? outer.slice === q.slice : outer.slice !== 0) {
    const strengths = strengthsOf(outer, q, 0, isVertical);
    if (strengths !== 0) {
      // The rounded mean of each byte.
      const qps = ((outer.qps + q.qps + 0x010101) >> 1) & 0x3f3f3f;
      filterLumaEdge(luma, isVertical, strengths, qps, filtering);
      filterChromaEdge(chroma, isVertical, strengths, qps, filtering);
    }
  }
  if (q.codedBlocks === 0 && !(q.flags & (INTRA | SPLIT_COLUMNS | SPLIT_ROWS))) return;
  const across = isVertical ? 1 : Layout.stride;
  const edgeStep = q.flags & TRANSFORM_8X8 ? 2 : 1;
  for (let edge = edgeStep; edge < 4; edge += edgeStep) {
    const strengths = strengthsOf(q, q, edge, isVertical);
    if (strengths === 0) continue;
    filterLumaEdge(luma + edge * 4 * across, isVertical, strengths, q.qps, filtering);
    if (edge === 2) filterChromaEdge(chroma + 4 * across, isVertical, strengths, q.qps, filtering);
  }
}

export function filterRow(y: i32): void {
  let luma = Picture.frame + y * 16 * Layout.stride;
  let chroma = Picture.frame + Layout.cbOffset + y * 8 * Layout.stride;
  for (let x = 0; x < Layout.widthMbs; x++, luma += 16, chroma += 8) {
    const macroblock = macroblockAt(x, y);
    if ((macroblock.filtering & 255) === FILTER_OFF) continue;
    filterEdges(macroblockAt(x - 1, y), macroblock, luma, chroma, true);
    filterEdges(macroblockAt(x, y - 1), macroblock, luma, chroma, false);
  }
}
