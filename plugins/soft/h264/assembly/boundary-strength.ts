// 8.7.2.1: how strongly each part of an edge is filtered.
import { INTRA, Macroblock, SPLIT_COLUMNS, SPLIT_QUADRANTS, SPLIT_ROWS } from './macroblock';
import { frameIdAt, quadrantOf, vectorAt, vectorX, vectorY } from './motion';

/** The strengths of an edge are a byte for each of its four blocks. */
const EACH_BLOCK = 0x01010101;
export const STRONGEST = 4 * EACH_BLOCK;

// @inline
function areFarApart(a: i32, b: i32): i32 {
  return i32(u32(vectorX(a) - vectorX(b) + 3) > 6) | i32(u32(vectorY(a) - vectorY(b) + 3) > 6);
}

/** 1 unless the predictions of two blocks can be paired off, each with one from the same frame by a similar vector. */
function movesOtherwise(p: usize, pBlock: i32, q: usize, qBlock: i32): i32 {
  const pFrame0 = frameIdAt(p, 0, quadrantOf(pBlock));
  const pFrame1 = frameIdAt(p, 1, quadrantOf(pBlock));
  const qFrame0 = frameIdAt(q, 0, quadrantOf(qBlock));
  const qFrame1 = frameIdAt(q, 1, quadrantOf(qBlock));
  const p0 = vectorAt(p, 0, pBlock);
  const p1 = vectorAt(p, 1, pBlock);
  const q0 = vectorAt(q, 0, qBlock);
  const q1 = vectorAt(q, 1, qBlock);
  const straight = i32(pFrame0 !== qFrame0) | i32(pFrame1 !== qFrame1) | areFarApart(p0, q0) | areFarApart(p1, q1);
  if ((pFrame0 ^ qFrame1) | (pFrame1 ^ qFrame0)) return straight;
  return straight & (areFarApart(p0, q1) | areFarApart(p1, q0));
}

/** From four bits to four bytes. */
// @inline
function spread(bits: i32): i32 {
  return (bits * 0x00204081) & EACH_BLOCK;
}

/** A bit for each block of a column or a row that has coefficients. */
// @inline
function codedAlong(macroblock: Macroblock, line: i32, isVertical: bool): i32 {
  const coded = macroblock.codedBlocks;
  // The product gathers a column's bits, which lie four apart.
  return (isVertical ? (((coded >> line) & 0x1111) * 0x249) >> 9 : coded >> (line * 4)) & 15;
}

/** The strengths of edge 0 to 3 of `q`. For edge 0, `p` is the macroblock beyond it, and otherwise `q` again. */
// @inline
export function strengthsOf(p: Macroblock, q: Macroblock, edge: i32, isVertical: bool): i32 {
  const flags = p.flags | q.flags;
  if (flags & INTRA) return edge === 0 ? STRONGEST : 3 * EACH_BLOCK;
  const pLine = (edge - 1) & 3;
  const coded = codedAlong(p, pLine, isVertical) | codedAlong(q, edge, isVertical);
  const splitAcross = edge === 2 ? (isVertical ? SPLIT_COLUMNS : SPLIT_ROWS) : SPLIT_QUADRANTS;
  if (coded === 15 || (edge !== 0 && !(flags & splitAcross))) return 2 * spread(coded);

  // So many blocks along the edge are sure to move alike.
  const run = flags & SPLIT_QUADRANTS ? 1 : flags & (isVertical ? SPLIT_ROWS : SPLIT_COLUMNS) ? 2 : 4;
  let moved = 0;
  for (let along = 0; along < 4; along += run) {
    const pBlock = isVertical ? along * 4 + pLine : pLine * 4 + along;
    const qBlock = isVertical ? along * 4 + edge : edge * 4 + along;
    moved |= (movesOtherwise(p.motion, pBlock, q.motion, qBlock) * ((1 << run) - 1)) << along;
  }
  return spread(coded) + spread(coded | moved);
}
