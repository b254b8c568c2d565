// 8.5.10 to 8.5.14: the inverse transforms. Each leaves its input zeroed.
//
// The standard keeps every intermediate value within 16 bits. A block is stored column by column, so a butterfly
// across its vectors transforms the rows; after one transposition, the same butterfly transforms the columns.
import {
  clip1,
  loadWide,
  storeTransposed,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from './arithmetic';
import { Layout } from './frames';
import { swapBlockOrder } from './macroblock';
import { BLOCK_BYTES, COEFFICIENTS, DC_LEVELS } from './scaling';

/** Transforms four 16-bit values, `step` bytes apart, in place. */
// @inline
function hadamard(first: usize, step: i32): void {
  const sum01 = load<i16>(first) + load<i16>(first + step);
  const difference01 = load<i16>(first) - load<i16>(first + step);
  const sum23 = load<i16>(first + 2 * step) + load<i16>(first + 3 * step);
  const difference23 = load<i16>(first + 2 * step) - load<i16>(first + 3 * step);
  store<i16>(first, sum01 + sum23);
  store<i16>(first + step, sum01 - sum23);
  store<i16>(first + 2 * step, difference01 - difference23);
  store<i16>(first + 3 * step, difference01 + difference23);
}

// @inline
function clearBlock(block: usize): void {
  v128.store(block, i8x16.splat(0));
  v128.store(block, i8x16.splat(0), 16);
}

/** 8.5.10 */
export function transformLumaDc(scale: i32): void {
  for (let x = 0; x < 4; x++) hadamard(DC_LEVELS + x * 8, 2);
  for (let y = 0; y < 4; y++) hadamard(DC_LEVELS + y * 2, 8);
  for (let block = 0; block < 16; block++) {
    const value = i32(load<i16>(DC_LEVELS + (block & 3) * 8 + (block >> 2) * 2));
    store<i16>(COEFFICIENTS + swapBlockOrder(block) * BLOCK_BYTES, (value * scale + 128) >> 8);
  }
  clearBlock(DC_LEVELS);
}

/** 8.5.11 */
export function transformChromaDc(blocks: usize, scale: i32): void {
  const upperSum = i32(load<i16>(DC_LEVELS)) + load<i16>(DC_LEVELS, 2);
  const upperDifference = i32(load<i16>(DC_LEVELS)) - load<i16>(DC_LEVELS, 2);
  const lowerSum = i32(load<i16>(DC_LEVELS, 4)) + load<i16>(DC_LEVELS, 6);
  const lowerDifference = i32(load<i16>(DC_LEVELS, 4)) - load<i16>(DC_LEVELS, 6);
  store<i16>(blocks, ((upperSum + lowerSum) * scale) >> 7);
  store<i16>(blocks + BLOCK_BYTES, ((upperDifference + lowerDifference) * scale) >> 7);
  store<i16>(blocks + 2 * BLOCK_BYTES, ((upperSum - lowerSum) * scale) >> 7);
  store<i16>(blocks + 3 * BLOCK_BYTES, ((upperDifference - lowerDifference) * scale) >> 7);
  store<u64>(DC_LEVELS, 0);
}

/** 8.5.14, for a row whose rounding has been added but not yet shifted out. */
// @inline
function withResidual(samples: usize, residual: v128): v128 {
  return clip1(i16x8.add(loadWide(samples), i16x8.shr_s(residual, 6)));
}

// @inline
function addRowOf4(samples: usize, residual: v128): void {
  v128.store32_lane(samples, withResidual(samples, residual), 0);
}

// @inline
function addRowOf8(samples: usize, residual: v128): void {
  v128.store64_lane(samples, withResidual(samples, residual), 0);
}

/** Adds a square of four 4x4 blocks that have only their DC coefficients, and so are flat. */
export function addFlatBlocks(samples: usize, blocks: usize): void {
  const stride = Layout.stride;
  for (let pair = blocks; pair < blocks + 4 * BLOCK_BYTES; pair += 2 * BLOCK_BYTES, samples += 4 * stride) {
    const residual = i16x8.add(
      zipLow64(v128.load16_splat(pair), v128.load16_splat(pair, BLOCK_BYTES)),
      i16x8.splat(32),
    );
    store<i16>(pair, 0);
    store<i16>(pair, 0, BLOCK_BYTES);
    addRowOf8(samples, residual);
    addRowOf8(samples + stride, residual);
    addRowOf8(samples + 2 * stride, residual);
    addRowOf8(samples + 3 * stride, residual);
  }
}

/** 8.5.12.2, with the standard's letters. */
export function add4x4(samples: usize, block: usize): void {
  const d0 = v128.load64_zero(block);
  const d1 = v128.load64_zero(block, 8);
  const d2 = v128.load64_zero(block, 16);
  const d3 = v128.load64_zero(block, 24);
  clearBlock(block);
  const e0 = i16x8.add(d0, d2);
  const e1 = i16x8.sub(d0, d2);
  const e2 = i16x8.sub(i16x8.shr_s(d1, 1), d3);
  const e3 = i16x8.add(d1, i16x8.shr_s(d3, 1));
  const left = zipLow16(i16x8.add(e0, e3), i16x8.add(e1, e2));
  const right = zipLow16(i16x8.sub(e1, e2), i16x8.sub(e0, e3));
  const upper = zipLow32(left, right);
  const f0 = i16x8.add(upper, i16x8.splat(32));
  const f1 = zipHigh64(upper, upper);
  const f2 = zipHigh32(left, right);
  const f3 = zipHigh64(f2, f2);
  const g0 = i16x8.add(f0, f2);
  const g1 = i16x8.sub(f0, f2);
  const g2 = i16x8.sub(i16x8.shr_s(f1, 1), f3);
  const g3 = i16x8.add(f1, i16x8.shr_s(f3, 1));
  const stride = Layout.stride;
  addRowOf4(samples, i16x8.add(g0, g3));
  addRowOf4(samples + stride, i16x8.add(g1, g2));
  addRowOf4(samples + 2 * stride, i16x8.sub(g1, g2));
  addRowOf4(samples + 3 * stride, i16x8.sub(g0, g3));
}

/** One dimension of 8.5.13.2, across the eight vectors of a block and in place. */
// @inline
function butterfly8(block: usize, rounding: v128): void {
  const d0 = i16x8.add(v128.load(block), rounding);
  const d1 = v128.load(block, 16);
  const d2 = v128.load(block, 32);
  const d3 = v128.load(block, 48);
  const d4 = v128.load(block, 64);
  const d5 = v128.load(block, 80);
  const d6 = v128.load(block, 96);
  const d7 = v128.load(block, 112);
  const e0 = i16x8.add(d0, d4);
  const e1 = i16x8.sub(i16x8.sub(d5, d3), i16x8.add(d7, i16x8.shr_s(d7, 1)));
  const e2 = i16x8.sub(d0, d4);
  const e3 = i16x8.sub(i16x8.add(d1, d7), i16x8.add(d3, i16x8.shr_s(d3, 1)));
  const e4 = i16x8.sub(i16x8.shr_s(d2, 1), d6);
  const e5 = i16x8.add(i16x8.sub(d7, d1), i16x8.add(d5, i16x8.shr_s(d5, 1)));
  const e6 = i16x8.add(d2, i16x8.shr_s(d6, 1));
  const e7 = i16x8.add(i16x8.add(d3, d5), i16x8.add(d1, i16x8.shr_s(d1, 1)));
  const f0 = i16x8.add(e0, e6);
  const f1 = i16x8.add(e1, i16x8.shr_s(e7, 2));
  const f2 = i16x8.add(e2, e4);
  const f3 = i16x8.add(e3, i16x8.shr_s(e5, 2));
  const f4 = i16x8.sub(e2, e4);
  const f5 = i16x8.sub(i16x8.shr_s(e3, 2), e5);
  const f6 = i16x8.sub(e0, e6);
  const f7 = i16x8.sub(e7, i16x8.shr_s(e1, 2));
  v128.store(block, i16x8.add(f0, f7));
  v128.store(block, i16x8.add(f2, f5), 16);
  v128.store(block, i16x8.add(f4, f3), 32);
  v128.store(block, i16x8.add(f6, f1), 48);
  v128.store(block, i16x8.sub(f6, f1), 64);
  v128.store(block, i16x8.sub(f4, f3), 80);
  v128.store(block, i16x8.sub(f2, f5), 96);
  v128.store(block, i16x8.sub(f0, f7), 112);
}

// @inline
function transpose8(block: usize): void {
  const c0 = v128.load(block);
  const c1 = v128.load(block, 16);
  const c2 = v128.load(block, 32);
  const c3 = v128.load(block, 48);
  const c4 = v128.load(block, 64);
  const c5 = v128.load(block, 80);
  const c6 = v128.load(block, 96);
  const c7 = v128.load(block, 112);
  storeTransposed(block, zipLow16(c0, c1), zipLow16(c2, c3), zipLow16(c4, c5), zipLow16(c6, c7));
  storeTransposed(block + 64, zipHigh16(c0, c1), zipHigh16(c2, c3), zipHigh16(c4, c5), zipHigh16(c6, c7));
}

/** 8.5.13.2 */
export function add8x8(samples: usize, block: usize): void {
  butterfly8(block, i16x8.splat(0));
  transpose8(block);
  butterfly8(block, i16x8.splat(32));
  const stride = Layout.stride;
  for (let rows = block; rows < block + 128; rows += 32, samples += 2 * stride) {
    addRowOf8(samples, v128.load(rows));
    addRowOf8(samples + stride, v128.load(rows, 16));
    clearBlock(rows);
  }
}
