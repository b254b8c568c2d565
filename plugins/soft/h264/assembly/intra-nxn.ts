// 8.3.1.2 and 8.3.2.2: Intra_4x4 and Intra_8x8 prediction.
//
// The neighbouring samples are laid out in one line, the edge: up the left side, through the corner and along the top,
// with both ends doubled. In every oblique mode, each predicted sample is a two-tap or a three-tap filter at some place
// on that line. So the whole line is filtered both ways, and a table made from the standard's equations picks from it.
import { averageDown, byteAt } from './arithmetic';
import { Layout } from './frames';
import { Current, modesOf, servesIntra, swapBlockOrder } from './macroblock';

// Tables 8-2 and 8-3. Vertical is 0.
const HORIZONTAL = 1;
export const DC = 2;
const DIAGONAL_DOWN_LEFT = 3;
const DIAGONAL_DOWN_RIGHT = 4;
const VERTICAL_RIGHT = 5;
const HORIZONTAL_DOWN = 6;
const VERTICAL_LEFT = 7;
const HORIZONTAL_UP = 8;

const EDGE = memory.data(64, 16) + 16;
/** A pick below this is the three-tap filter around that place; from it on, the mean of a place and the next. */
const TWO_TAP = 32;
const PICKS_4X4 = memory.data(9 * 16, 16);
const PICKS_8X8 = memory.data(9 * 64, 16);

function pickFor(mode: i32, size: i32, x: i32, y: i32): i32 {
  const corner = size + 1;
  if (mode === DIAGONAL_DOWN_LEFT) return corner + 2 + x + y;
  if (mode === DIAGONAL_DOWN_RIGHT) return corner + x - y;
  if (mode === VERTICAL_RIGHT) {
    const zVR = 2 * x - y;
    return zVR < -1 ? corner + 1 + zVR : corner + x - (y >> 1) + (zVR & 1 ? 0 : TWO_TAP);
  }
  if (mode === HORIZONTAL_DOWN) {
    const zHD = 2 * y - x;
    return zHD < -1 ? corner - 1 - zHD : corner - y + (x >> 1) + (zHD & 1 ? 0 : TWO_TAP - 1);
  }
  if (mode === VERTICAL_LEFT) return corner + 1 + x + (y >> 1) + (y & 1 ? 1 : TWO_TAP);
  const zHU = x + 2 * y;
  return zHU > 2 * size - 3 ? TWO_TAP : corner - 2 - y - (x >> 1) + (zHU & 1 ? 0 : TWO_TAP);
}

export function buildIntraPicks(): void {
  for (let mode = DIAGONAL_DOWN_LEFT; mode <= HORIZONTAL_UP; mode++) {
    for (let at = 0; at < 16; at++) store<u8>(PICKS_4X4 + mode * 16 + at, pickFor(mode, 4, at & 3, at >> 2));
    for (let at = 0; at < 64; at++) store<u8>(PICKS_8X8 + mode * 64 + at, pickFor(mode, 8, at & 7, at >> 3));
  }
}

/** (a + 2b + c + 2) >> 2 around each of 16 places. */
// @inline
function threeTap(places: usize): v128 {
  return i8x16.avgr_u(averageDown(v128.load(places - 1), v128.load(places + 1)), v128.load(places));
}

// @inline
function twoTap(places: usize): v128 {
  return i8x16.avgr_u(v128.load(places), v128.load(places + 1));
}

/** The picks that fall among the 16 values from `first` on; the others give zero. */
// @inline
function pick(values: v128, first: i32, picks: v128): v128 {
  return i8x16.swizzle(values, i8x16.sub(picks, i8x16.splat(i8(first))));
}

// @inline
function hasAboveRight(block: i32, width: i32): bool {
  const right = (block & 3) + width;
  if (block < 4) return servesIntra(right < 4 ? Current.above : Current.aboveRight);
  return right < 4 && swapBlockOrder(block - 4 + width) < swapBlockOrder(block);
}

// @inline
function gatherEdge(samples: usize, block: i32, size: i32): void {
  const stride = Layout.stride;
  const above = samples - stride;
  const corner = EDGE + size + 1;
  for (let y = -1; y < size; y++) store<u8>(corner - 1 - y, load<u8>(samples + y * stride - 1));
  v128.store(corner + 1, v128.load(above));
  if (!hasAboveRight(block, size >> 2)) v128.store64_lane(corner + 1 + size, v128.load8_splat(above + size - 1), 0);
  doubleEnds(size);
}

// @inline
function doubleEnds(size: i32): void {
  store<u8>(EDGE, load<u8>(EDGE + 1));
  store<u8>(EDGE + 3 * size + 2, load<u8>(EDGE + 3 * size + 1));
}

/** 8.3.2.2.1 */
// @inline
function smoothEdge(block: i32): void {
  const corner = EDGE + 9;
  const firstLeft = (3 * byteAt(corner, -1) + byteAt(corner, -2) + 2) >> 2;
  const firstAbove = (3 * byteAt(corner, 1) + byteAt(corner, 2) + 2) >> 2;
  const low = threeTap(EDGE);
  v128.store(EDGE + 16, threeTap(EDGE + 16));
  v128.store(EDGE, low);
  doubleEnds(8);
  if (block === 10 || servesIntra(block === 0 ? Current.aboveLeft : block === 2 ? Current.above : Current.left)) return;
  store<u8>(corner - 1, firstLeft);
  store<u8>(corner + 1, firstAbove);
}

/** The rule that every DC mode shares, for sides of 2 ** `log2Size` samples with those sums. */
// @inline
export function meanOfSides(left: i32, hasLeft: bool, above: i32, hasAbove: bool, log2Size: i32): i32 {
  if (!hasLeft && !hasAbove) return 128;
  return ((hasLeft ? left : above) + (hasAbove ? above : left) + (1 << log2Size)) >> (log2Size + 1);
}

// @inline
export function sumOf(first: usize, step: i32, count: i32): i32 {
  let sum = 0;
  for (let index = 0; index < count; index++) sum += byteAt(first, index * step);
  return sum;
}

/** The modes that are not oblique, from sides whose samples are `leftStep` and one byte apart. */
// @inline
function predictStraight(
  samples: usize,
  block: i32,
  mode: i32,
  size: i32,
  left: usize,
  leftStep: i32,
  above: usize,
): void {
  const stride = Layout.stride;
  let row = v128.load64_zero(above);
  if (mode === DC) {
    const hasLeft = (block & 3) !== 0 || servesIntra(Current.left);
    const hasAbove = block >= 4 || servesIntra(Current.above);
    row = i8x16.splat(
      i8(meanOfSides(sumOf(left, leftStep, size), hasLeft, sumOf(above, 1, size), hasAbove, ctz(size))),
    );
  }
  for (let y = 0; y < size; y++) {
    if (mode === HORIZONTAL) row = v128.load8_splat(left + y * leftStep);
    if (size === 8) v128.store64_lane(samples + y * stride, row, 0);
    else v128.store32_lane(samples + y * stride, row, 0);
  }
}

function predict4x4(samples: usize, block: i32, mode: i32): void {
  const stride = Layout.stride;
  if (mode <= DC) {
    predictStraight(samples, block, mode, 4, samples - 1, stride, samples - stride);
    return;
  }
  gatherEdge(samples, block, 4);
  const picks = v128.load(PICKS_4X4 + mode * 16);
  const rows = v128.or(i8x16.swizzle(threeTap(EDGE), picks), pick(twoTap(EDGE), TWO_TAP, picks));
  v128.store32_lane(samples, rows, 0);
  v128.store32_lane(samples + stride, rows, 1);
  v128.store32_lane(samples + 2 * stride, rows, 2);
  v128.store32_lane(samples + 3 * stride, rows, 3);
}

function predict8x8(samples: usize, block: i32, mode: i32): void {
  gatherEdge(samples, block, 8);
  smoothEdge(block);
  if (mode <= DC) {
    predictStraight(samples, block, mode, 8, EDGE + 8, -1, EDGE + 10);
    return;
  }
  const stride = Layout.stride;
  const threeLow = threeTap(EDGE);
  const threeHigh = threeTap(EDGE + 16);
  const twoLow = twoTap(EDGE);
  const twoHigh = twoTap(EDGE + 16);
  for (let y = 0; y < 8; y += 2) {
    const picks = v128.load(PICKS_8X8 + mode * 64 + y * 8);
    const rows = v128.or(
      v128.or(i8x16.swizzle(threeLow, picks), pick(threeHigh, 16, picks)),
      v128.or(pick(twoLow, TWO_TAP, picks), pick(twoHigh, TWO_TAP + 16, picks)),
    );
    v128.store64_lane(samples + y * stride, rows, 0);
    v128.store64_lane(samples + (y + 1) * stride, rows, 1);
  }
}

// @inline
export function predictIntraBlock(samples: usize, block: i32, is8x8: bool): void {
  const mode = byteAt(modesOf(Current.macroblock), block);
  if (is8x8) predict8x8(samples, block, mode);
  else predict4x4(samples, block, mode);
}
