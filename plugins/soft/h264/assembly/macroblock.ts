// What is kept of each macroblock of the picture, and which of them are the current one's neighbours (6.4).
//
// Unless a name says otherwise, the 4x4 blocks and the 8x8 quadrants of a macroblock are numbered in raster order.
import { Layout, reserve } from './frames';
import { clearMotion, MOTION_BYTES, UNAVAILABLE_REFERENCE, VECTORS_BYTES } from './motion';
import { Picture, Slice } from './slice';

// Bits of `Macroblock.flags`.
export const UNAVAILABLE = 1;
export const INTRA = 2;
/** Intra_4x4 or Intra_8x8. */
export const INTRA_NXN = 4;
export const INTRA_16X16 = 8;
export const TRANSFORM_8X8 = 16;
export const SKIPPED = 32;
/** B_Skip or B_Direct_16x16. */
export const DIRECT = 64;
/** The motion may differ between the left and right halves, the upper and lower ones, or within a quadrant. */
export const SPLIT_COLUMNS = 128;
export const SPLIT_ROWS = 256;
export const SPLIT_QUADRANTS = 512;

// `Macroblock.codedBlockPattern` has a bit for each luma quadrant, plus at most one of the others. AC includes DC.
export const LUMA_CODED = 15;
export const CHROMA_DC_CODED = 16;
export const CHROMA_AC_CODED = 32;

/** The bits of `Macroblock.codedBlocks` for the first quadrant. */
export const QUADRANT_BLOCKS = 0x33;

@unmanaged
export class Macroblock {
  /** The number of its slice, set once it has been decoded. */
  slice!: i32;
  /** The address of its motion record. */
  motion!: usize;
  /** The address of the sizes of its motion vector differences, laid out as the vectors are. For CABAC. */
  differences!: usize;
  /** As `Slice.filtering`. */
  filtering!: i32;
  /** QPY, and QPC for Cb and Cr, a byte each. */
  qps!: i32;
  flags!: i32;
  /** A bit for each 4x4 luma block that lies in a transform block with coefficients. */
  codedBlocks!: i32;
  codedBlockPattern!: u8;
  chromaMode!: u8;
  /** A bit for each quadrant of each list whose ref_idx was read and is above 0. For CABAC. */
  laterReferences!: u8;
}

const COUNTS_OFFSET = 32;
const MODES_OFFSET = 64;
const MACROBLOCK_BYTES = 80;

// Where, in `countsOf`, the four blocks of Cb and then of Cr are, and the DC blocks of Y, Cb and Cr.
export const CHROMA_COUNTS = 16;
export const DC_COUNTS = 24;
/** The count of every block of a macroblock that is not available. */
export const UNAVAILABLE_COUNT = 64;

/** The address of the numbers of coefficients in its blocks, a byte each. */
// @inline
export function countsOf(macroblock: Macroblock): usize {
  return changetype<usize>(macroblock) + COUNTS_OFFSET;
}

// @inline
export function fillCounts(macroblock: Macroblock, count: i32): void {
  v128.store(countsOf(macroblock), i8x16.splat(i8(count)));
  v128.store(countsOf(macroblock), i8x16.splat(i8(count)), 16);
}

/** The address of Intra4x4PredMode or Intra8x8PredMode for each 4x4 block, a byte each. */
// @inline
export function modesOf(macroblock: Macroblock): usize {
  return changetype<usize>(macroblock) + MODES_OFFSET;
}

/** 6.4.3: the raster number of a block from luma4x4BlkIdx, or the other way round. */
// @inline
export function swapBlockOrder(block: i32): i32 {
  return (block & 9) | ((block & 2) << 1) | ((block & 4) >> 1);
}

const NO_DIFFERENCES = memory.data(2 * VECTORS_BYTES, 16);
const ABSENT_MOTION = memory.data(MOTION_BYTES, 16);
const ABSENT_RECORD = memory.data(MACROBLOCK_BYTES, 16);

/** The current macroblock. A neighbour that is not available is a record with the flag UNAVAILABLE. */
export class Current {
  static x: i32 = 0;
  static y: i32 = 0;
  /** The addresses of its first Y and Cb samples. */
  static luma: usize = 0;
  static chroma: usize = 0;
  static macroblock: Macroblock = changetype<Macroblock>(ABSENT_RECORD);
  static left: Macroblock = changetype<Macroblock>(ABSENT_RECORD);
  static above: Macroblock = changetype<Macroblock>(ABSENT_RECORD);
  static aboveRight: Macroblock = changetype<Macroblock>(ABSENT_RECORD);
  static aboveLeft: Macroblock = changetype<Macroblock>(ABSENT_RECORD);
}

/** A row above the picture and a column beside it belong to no slice, so that every macroblock has its neighbours. */
let records: usize = 0;
/** Only the row above is ever looked at, so two rows are kept. */
let differenceRows: usize = 0;

export function reserveMacroblocks(): void {
  records = reserve((Layout.widthMbs + 1) * (Layout.heightMbs + 2) * MACROBLOCK_BYTES);
  differenceRows = reserve(2 * Layout.widthMbs * 2 * VECTORS_BYTES);
  const absent = changetype<Macroblock>(ABSENT_RECORD);
  absent.flags = UNAVAILABLE;
  absent.motion = ABSENT_MOTION;
  absent.differences = NO_DIFFERENCES;
  // 9.3.3.1.1.4 treats its luma as coded, and its chroma as not.
  absent.codedBlockPattern = u8(LUMA_CODED);
  fillCounts(absent, UNAVAILABLE_COUNT);
  clearMotion(ABSENT_MOTION, UNAVAILABLE_REFERENCE);
}

// @inline
export function macroblockAt(x: i32, y: i32): Macroblock {
  return changetype<Macroblock>(records + ((y + 1) * (Layout.widthMbs + 1) + x + 1) * MACROBLOCK_BYTES);
}

/** Where the current macroblock's motion record is in any frame. */
// @inline
export function motionIn(frame: usize): usize {
  return frame + Layout.motionOffset + (Current.y * Layout.widthMbs + Current.x) * MOTION_BYTES;
}

// @inline
function ifAvailable(record: usize): Macroblock {
  return changetype<Macroblock>(select(record, ABSENT_RECORD, changetype<Macroblock>(record).slice === Slice.number));
}

/** Makes a macroblock the current one, with nothing coded yet. */
export function enterMacroblock(x: i32, y: i32): void {
  const macroblock = macroblockAt(x, y);
  const record = changetype<usize>(macroblock);
  const recordAbove = record - (Layout.widthMbs + 1) * MACROBLOCK_BYTES;
  Current.x = x;
  Current.y = y;
  Current.luma = Picture.frame + (y * Layout.stride + x) * 16;
  Current.chroma = Picture.frame + Layout.cbOffset + (y * Layout.stride + x) * 8;
  Current.macroblock = macroblock;
  Current.left = ifAvailable(record - MACROBLOCK_BYTES);
  Current.above = ifAvailable(recordAbove);
  Current.aboveRight = ifAvailable(recordAbove + MACROBLOCK_BYTES);
  Current.aboveLeft = ifAvailable(recordAbove - MACROBLOCK_BYTES);
  v128.store(record, i8x16.splat(0));
  v128.store(record, i8x16.splat(0), 16);
  fillCounts(macroblock, 0);
  macroblock.motion = motionIn(Picture.frame);
  macroblock.differences = NO_DIFFERENCES;
  macroblock.filtering = Slice.filtering;
}

/** Gives the current macroblock room of its own for motion vector differences, all zero. */
// @inline
export function beginDifferences(): void {
  const differences = differenceRows + (Current.x * 2 + (Current.y & 1)) * 2 * VECTORS_BYTES;
  for (let offset = 0; offset < 2 * VECTORS_BYTES; offset += 16) v128.store(differences + offset, i8x16.splat(0));
  Current.macroblock.differences = differences;
}

/** Whether intra prediction may use a neighbour's samples and modes. */
// @inline
export function servesIntra(neighbour: Macroblock): bool {
  return Slice.constrainsIntra ? (neighbour.flags & INTRA) !== 0 : (neighbour.flags & UNAVAILABLE) === 0;
}
