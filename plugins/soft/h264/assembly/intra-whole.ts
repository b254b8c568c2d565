// 8.3.3 and 8.3.4: predicting the 16x16 luma or the 8x8 chroma samples of a macroblock at once.
import { byteAt, clip1 } from './arithmetic';
import { rejectUnless } from './bitstream';
import { Layout } from './frames';
import { meanOfSides, sumOf } from './intra-nxn';
import { Current, servesIntra } from './macroblock';

// Table 8-4.
const VERTICAL = 0;
const HORIZONTAL = 1;
const DC = 2;
const PLANE = 3;
/** Table 8-5 numbers the same modes in another order. */
const CHROMA_MODES = memory.data<i32>([DC, HORIZONTAL, VERTICAL, PLANE]);

// @inline
function storeRow(samples: usize, row: v128, size: i32): void {
  if (size === 16) v128.store(samples, row);
  else v128.store64_lane(samples, row, 0);
}

// @inline
function fillRows(samples: usize, row: v128, size: i32, height: i32): void {
  const stride = Layout.stride;
  for (let y = 0; y < height; y++) storeRow(samples + y * stride, row, size);
}

/** b or c of the plane, from the side that starts at `first`. */
function slopeOf(first: usize, step: i32, size: i32): i32 {
  const half = size >> 1;
  let sum = 0;
  for (let distance = 1; distance <= half; distance++) {
    sum += distance * (byteAt(first, (half - 1 + distance) * step) - byteAt(first, (half - 1 - distance) * step));
  }
  return ((size === 16 ? 5 : 34) * sum + 32) >> 6;
}

/** 8.3.3.4 and 8.3.4.4 */
function predictPlane(samples: usize, size: i32): void {
  const stride = Layout.stride;
  const a = 16 * (byteAt(samples, (size - 1) * stride - 1) + byteAt(samples, size - 1 - stride));
  const b = slopeOf(samples - stride, 1, size);
  const c = slopeOf(samples - 1, stride, size);
  const origin = a - (b + c) * (size / 2 - 1) + 16;
  for (let x = 0; x < size; x += 8) {
    let row = i16x8.add(
      i16x8.splat(i16(origin + b * x)),
      i16x8.mul(i16x8.splat(i16(b)), i16x8(0, 1, 2, 3, 4, 5, 6, 7)),
    );
    for (let y = 0; y < size; y++) {
      v128.store64_lane(samples + y * stride + x, clip1(i16x8.shr_s(row, 5)), 0);
      row = i16x8.add(row, i16x8.splat(i16(c)));
    }
  }
}

/** 8.3.3.3 */
function predictLumaDc(samples: usize): void {
  const left = sumOf(samples - 1, Layout.stride, 16);
  const above = sumOf(samples - Layout.stride, 1, 16);
  const mean = meanOfSides(left, servesIntra(Current.left), above, servesIntra(Current.above), 4);
  fillRows(samples, i8x16.splat(i8(mean)), 16, 16);
}

// @inline
function fillTwoBlocks(samples: usize, first: i32, second: i32): void {
  fillRows(samples, i32x4.replace_lane(i8x16.splat(i8(first)), 1, second * 0x01010101), 8, 4);
}

/** 8.3.4.1 to 8.3.4.3: the two blocks off the diagonal prefer the side that they touch. */
function predictChromaDc(samples: usize): void {
  const stride = Layout.stride;
  const hasLeft = servesIntra(Current.left);
  const hasAbove = servesIntra(Current.above);
  const left0 = sumOf(samples - 1, stride, 4);
  const left1 = sumOf(samples - 1 + 4 * stride, stride, 4);
  const above0 = sumOf(samples - stride, 1, 4);
  const above1 = sumOf(samples - stride + 4, 1, 4);
  fillTwoBlocks(
    samples,
    meanOfSides(left0, hasLeft, above0, hasAbove, 2),
    meanOfSides(left0, hasLeft && !hasAbove, above1, hasAbove, 2),
  );
  fillTwoBlocks(
    samples + 4 * stride,
    meanOfSides(left1, hasLeft, above0, hasAbove && !hasLeft, 2),
    meanOfSides(left1, hasLeft, above1, hasAbove, 2),
  );
}

// @inline
function predictSquare(samples: usize, size: i32, mode: i32): void {
  const stride = Layout.stride;
  rejectUnless(mode === DC || mode === VERTICAL || servesIntra(Current.left));
  rejectUnless(mode === DC || mode === HORIZONTAL || servesIntra(Current.above));
  if (mode === VERTICAL) {
    fillRows(samples, v128.load(samples - stride), size, size);
  } else if (mode === HORIZONTAL) {
    for (let y = 0; y < size; y++) storeRow(samples + y * stride, v128.load8_splat(samples + y * stride - 1), size);
  } else if (mode === PLANE) {
    predictPlane(samples, size);
  } else if (size === 16) {
    predictLumaDc(samples);
  } else {
    predictChromaDc(samples);
  }
}

export function predictIntra16x16(mode: i32): void {
  predictSquare(Current.luma, 16, mode);
}

export function predictIntraChroma(chromaMode: i32): void {
  for (let plane = 0; plane < 2; plane++) {
    predictSquare(Current.chroma + plane * Layout.crStep, 8, load<i32>(CHROMA_MODES + chromaMode * 4));
  }
}
