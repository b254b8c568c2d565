// 8.5.1 to 8.5.4: adding the residual of the current macroblock to its prediction.
import { byteAt } from './arithmetic';
import { Layout } from './frames';
import { predictIntraBlock } from './intra-nxn';
import {
  CHROMA_COUNTS,
  countsOf,
  Current,
  DC_COUNTS,
  QUADRANT_BLOCKS,
  swapBlockOrder,
  TRANSFORM_8X8,
} from './macroblock';
import { BLOCK_BYTES, CHROMA_COEFFICIENTS, COEFFICIENTS } from './scaling';
import { add4x4, add8x8, addFlatBlocks } from './transform';

// @inline
function samplesOf(block: i32): usize {
  return Current.luma + ((block >> 2) * Layout.stride + (block & 3)) * 4;
}

// @inline
function addLumaBlock(block: i32, is8x8: bool): void {
  const coefficients = COEFFICIENTS + swapBlockOrder(block) * BLOCK_BYTES;
  if (is8x8) add8x8(samplesOf(block), coefficients);
  else add4x4(samplesOf(block), coefficients);
}

export function addInterLuma(): void {
  const is8x8 = (Current.macroblock.flags & TRANSFORM_8X8) !== 0;
  // An 8x8 block goes by the first 4x4 block of its quadrant.
  const firstBlocks = is8x8 ? 0x0505 : 0xffff;
  for (let rest = Current.macroblock.codedBlocks & firstBlocks; rest !== 0; rest &= rest - 1) {
    addLumaBlock(ctz(rest), is8x8);
  }
}

/** Each block is predicted from the ones before it, so the two steps take turns. */
export function constructIntraNxN(): void {
  const is8x8 = (Current.macroblock.flags & TRANSFORM_8X8) !== 0;
  const coded = Current.macroblock.codedBlocks;
  for (let index = 0; index < 16; index += is8x8 ? 4 : 1) {
    const block = swapBlockOrder(index);
    predictIntraBlock(samplesOf(block), block, is8x8);
    if ((coded >> block) & 1) addLumaBlock(block, is8x8);
  }
}

/** Four 4x4 blocks whose DC coefficients were coded apart. */
function addSquare(samples: usize, blocks: usize, hasAc: bool, hasDc: bool): void {
  if (hasAc) {
    for (let block = 0; block < 4; block++) {
      add4x4(samples + ((block >> 1) * Layout.stride + (block & 1)) * 4, blocks + block * BLOCK_BYTES);
    }
  } else if (hasDc) {
    addFlatBlocks(samples, blocks);
  }
}

export function addIntra16x16Luma(): void {
  const hasDc = byteAt(countsOf(Current.macroblock), DC_COUNTS) !== 0;
  for (let index = 0; index < 16; index += 4) {
    const block = swapBlockOrder(index);
    const hasAc = ((Current.macroblock.codedBlocks >> block) & QUADRANT_BLOCKS) !== 0;
    addSquare(samplesOf(block), COEFFICIENTS + index * BLOCK_BYTES, hasAc, hasDc);
  }
}

export function addChroma(): void {
  const counts = countsOf(Current.macroblock);
  for (let plane = 0; plane < 2; plane++) {
    const hasAc = load<u32>(counts + CHROMA_COUNTS + plane * 4) !== 0;
    const hasDc = byteAt(counts, DC_COUNTS + 1 + plane) !== 0;
    addSquare(Current.chroma + plane * Layout.crStep, CHROMA_COEFFICIENTS + plane * 4 * BLOCK_BYTES, hasAc, hasDc);
  }
}
