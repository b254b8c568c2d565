// The windowed IMDCTs of layer 3 (ISO 11172-3, 2.4.3.4.10). Each lane of a vector is a subband.
import { add, mul, spread, sub } from '../dsp/vector';
import { allocate, Span } from '../span';
import { BlockType } from './granule';

/** For each block type, 36 factors. They include the signs and the scale that `transformLong` leaves out. */
const LONG_WINDOWS = allocate<f32>(4 * 36);
const ODD_SCALES = allocate<f32>(9);
/** Of 0, 10, 20 degrees and so on. */
const COSINES = allocate<v128>(9);
/** Samples 3 to 8 of a short block's IMDCT, six factors for each. The rest mirror them. */
const SHORT_BASIS = allocate<f32>(36);
/** It includes the sign of the first quarter's mirroring. */
const SHORT_WINDOW = allocate<f32>(12);
const scratch = allocate<v128>(18);

function sine(n: i32, size: f64): f64 {
  return Math.sin((Math.PI * (<f64>n + 0.5)) / size);
}

function cosine(n: i32, halfTurn: f64): f64 {
  return Math.cos((Math.PI * n) / halfTurn);
}

function startWindow(n: i32): f64 {
  return n < 18 ? sine(n, 36) : n < 24 ? 1 : n < 30 ? sine(n - 18, 12) : 0;
}

export function prepareHybridTransforms(): void {
  for (let n = 0; n < 36; n++) {
    const scale = 0.5 / cosine(2 * n + 19, 72);
    LONG_WINDOWS[36 * BlockType.NORMAL + n] = <f32>(scale * sine(n, 36));
    LONG_WINDOWS[36 * BlockType.START + n] = <f32>(scale * startWindow(n));
    LONG_WINDOWS[36 * BlockType.STOP + n] = <f32>(scale * startWindow(35 - n));
    SHORT_BASIS[n] = <f32>cosine((2 * (3 + n / 6) + 7) * (2 * (n % 6) + 1), 24);
  }
  for (let n = 0; n < 9; n++) {
    ODD_SCALES[n] = <f32>(0.5 / cosine(2 * n + 1, 36));
    COSINES[n] = f32x4.splat(<f32>cosine(n, 18));
  }
  for (let n = 0; n < 12; n++) SHORT_WINDOW[n] = <f32>(n < 3 ? -sine(n, 12) : sine(n, 12));
}

/** Turns 18 lines into a block of 36 samples. */
export function transformBlock(lines: Span<v128>, type: BlockType, block: Span<v128>): void {
  if (type === BlockType.SHORT) transformShort(lines, block);
  else transformLong(lines, LONG_WINDOWS.from(36 * type), block);
}

/**
 * Adding each line to the next turns the IMDCT into a DCT-III of 18 points. Its even inputs make one of 9 points, and
 * so do its odd ones after the same step.
 */
function transformLong(lines: Span<v128>, window: Span<f32>, block: Span<v128>): void {
  const halves = scratch;
  let lineBefore = f32x4.splat(0);
  let pairBefore = lineBefore;
  for (let index = 0; index < 9; index++) {
    const even = lines[2 * index];
    const odd = lines[2 * index + 1];
    const pair = add(even, odd);
    halves[index] = add(even, lineBefore);
    halves[9 + index] = add(pair, pairBefore);
    lineBefore = odd;
    pairBefore = pair;
  }
  dct9(halves);
  dct9(halves.from(9));
  for (let n = 0; n < 9; n++) {
    const odd = mul(halves[9 + n], spread(ODD_SCALES, n));
    const head = sub(halves[n], odd);
    const tail = add(halves[n], odd);
    block[8 - n] = mul(head, spread(window, 8 - n));
    block[9 + n] = mul(head, spread(window, 9 + n));
    block[26 - n] = mul(tail, spread(window, 26 - n));
    block[27 + n] = mul(tail, spread(window, 27 + n));
  }
}

/** A DCT-III of 9 points, in place. */
function dct9(x: Span<v128>): void {
  const cos = COSINES;
  const base = add(x[0], mul(x[6], cos[6]));
  const outer = sub(x[0], x[6]);
  const inner = sub(sub(x[2], x[4]), x[8]);
  const even0 = add(add(base, mul(x[2], cos[2])), add(mul(x[4], cos[4]), mul(x[8], cos[8])));
  const even1 = add(outer, mul(inner, cos[6]));
  const even2 = sub(sub(base, mul(x[2], cos[8])), sub(mul(x[4], cos[2]), mul(x[8], cos[4])));
  const even3 = add(sub(base, mul(x[2], cos[4])), sub(mul(x[4], cos[8]), mul(x[8], cos[2])));
  const third = mul(x[3], cos[3]);
  const odd0 = add(add(mul(x[1], cos[1]), third), add(mul(x[5], cos[5]), mul(x[7], cos[7])));
  const odd1 = mul(sub(sub(x[1], x[5]), x[7]), cos[3]);
  const odd2 = sub(sub(mul(x[1], cos[5]), third), sub(mul(x[5], cos[7]), mul(x[7], cos[1])));
  const odd3 = add(sub(mul(x[1], cos[7]), third), sub(mul(x[5], cos[1]), mul(x[7], cos[5])));
  x[0] = add(even0, odd0);
  x[1] = add(even1, odd1);
  x[2] = add(even2, odd2);
  x[3] = add(even3, odd3);
  x[4] = sub(outer, inner);
  x[5] = sub(even3, odd3);
  x[6] = sub(even2, odd2);
  x[7] = sub(even1, odd1);
  x[8] = sub(even0, odd0);
}

/** Three blocks of 12 samples, which overlap by half and begin at sample 6 of the 36. Their lines take turns. */
function transformShort(lines: Span<v128>, block: Span<v128>): void {
  block.clear(36);
  for (let window = 0; window < 3; window++) {
    const x = lines.from(window);
    const samples = block.from(6 + 6 * window);
    for (let n = 3; n < 9; n++) {
      const basis = SHORT_BASIS.from(6 * (n - 3));
      const low = add(add(mul(x[0], spread(basis, 0)), mul(x[3], spread(basis, 1))), mul(x[6], spread(basis, 2)));
      const high = add(add(mul(x[9], spread(basis, 3)), mul(x[12], spread(basis, 4))), mul(x[15], spread(basis, 5)));
      const value = add(low, high);
      const mirror = n < 6 ? 5 - n : 17 - n;
      samples[n] = add(samples[n], mul(value, spread(SHORT_WINDOW, n)));
      samples[mirror] = add(samples[mirror], mul(value, spread(SHORT_WINDOW, mirror)));
    }
  }
}
