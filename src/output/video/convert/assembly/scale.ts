/** As in taps.ts. */
const WEIGHT_UNIT: f32 = 1.0 / 256;

// @inline
function storeSums(to: usize, sums: v128): void {
  const unit = f32x4.splat(WEIGHT_UNIT);
  v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(sums)), unit));
  v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(sums)), unit), 16);
}

export function sumByteRows(from: usize, stride: usize, weights: usize, rows: i32, width: usize, to: usize): void {
  for (let x: usize = 0; x < width; x += 16) {
    let low = i16x8.splat(0);
    let high = low;
    for (let row = 0, at = from + x; row < rows; row++, at += stride) {
      const weight = v128.load16_splat(weights + 2 * row);
      low = i16x8.add(low, i16x8.mul(v128.load8x8_u(at), weight));
      high = i16x8.add(high, i16x8.mul(v128.load8x8_u(at, 8), weight));
    }
    storeSums(to + 4 * x, low);
    storeSums(to + 4 * x + 32, high);
  }
}

export function sumWordRows(from: usize, stride: usize, weights: usize, rows: i32, width: usize, to: usize): void {
  const unit = f32x4.splat(WEIGHT_UNIT);
  for (let x: usize = 0; x < width; x += 8) {
    let low = i32x4.splat(0);
    let high = low;
    for (let row = 0, at = from + 2 * x; row < rows; row++, at += stride) {
      const weight = v128.load16_splat(weights + 2 * row);
      const samples = v128.load(at);
      low = i32x4.add(low, i32x4.extmul_low_i16x8_u(samples, weight));
      high = i32x4.add(high, i32x4.extmul_high_i16x8_u(samples, weight));
    }
    v128.store(to + 4 * x, f32x4.mul(f32x4.convert_i32x4_s(low), unit));
    v128.store(to + 4 * x, f32x4.mul(f32x4.convert_i32x4_s(high), unit), 16);
  }
}

/** The sums of neighbouring lanes: two from `a`, then two from `b`. */
// @inline
function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

export function sumColumns(from: usize, firsts: usize, weights: usize, taps: usize, width: usize, to: usize): void {
  const tapBytes: usize = 4 * taps;
  for (let x: usize = 0; x < 4 * width; x += 16, weights += 4 * tapBytes) {
    const fromA = from + 4 * load<u32>(firsts + x);
    const fromB = from + 4 * load<u32>(firsts + x, 4);
    const fromC = from + 4 * load<u32>(firsts + x, 8);
    const fromD = from + 4 * load<u32>(firsts + x, 12);
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let tap: usize = 0;
    do {
      a = f32x4.add(a, f32x4.mul(v128.load(fromA + tap), v128.load(weights + tap)));
      b = f32x4.add(b, f32x4.mul(v128.load(fromB + tap), v128.load(weights + tapBytes + tap)));
      c = f32x4.add(c, f32x4.mul(v128.load(fromC + tap), v128.load(weights + 2 * tapBytes + tap)));
      d = f32x4.add(d, f32x4.mul(v128.load(fromD + tap), v128.load(weights + 3 * tapBytes + tap)));
      tap += 16;
    } while (tap < tapBytes);
    v128.store(to + x, addPairs(addPairs(a, b), addPairs(c, d)));
  }
}
