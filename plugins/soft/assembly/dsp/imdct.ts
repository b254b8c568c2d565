import { Span } from '../span';
import { allocatePoints, Fft, Points } from './fft';
import { add, evens, mul, reverse, sub, zipHigh, zipLow } from './vector';

/**
 * The inverse MDCT for a block of N samples, a power of two from 64 to 8192:
 * y[n] = scale × Σ X[k] cos(2π/N × (n + 1/2 + N/4) × (k + 1/2)), over N/2 lines.
 */
@final
export class Imdct {
  private pointCount: i32;
  private fft: Fft;
  private before: Points;
  private after: Points;

  constructor(blockSize: i32, scale: f64) {
    const pointCount = blockSize >> 2;
    this.pointCount = pointCount;
    this.fft = new Fft(pointCount);
    this.before = allocatePoints(pointCount);
    this.after = allocatePoints(pointCount);
    for (let point = 0; point < pointCount; point++) {
      this.before.setPolar(point, scale, (-2 * Math.PI * (<f64>point + 0.25)) / blockSize);
      this.after.setPolar(point, 1, (-2 * Math.PI * point) / blockSize);
    }
  }

  /**
   * Writes only the middle half, y[N/4] up to y[3N/4]: the outer quarters mirror it, and `overlap` unfolds them.
   * `output` may be `spectrum`.
   */
  transform(spectrum: Span<f32>, output: Span<f32>): void {
    const pointCount = this.pointCount;
    const input = this.fft.input;
    const before = this.before;
    // A point is an even line from the bottom and an odd one from the top.
    for (let point = 0; point < pointCount; point += 4) {
      const low = spectrum.from(2 * point);
      const high = spectrum.from(2 * (pointCount - 4 - point));
      const im = v128.shuffle<f32>(high.vector(4), high.vector(0), 3, 1, 7, 5);
      input.after(point).setProduct(evens(low.vector(0), low.vector(4)), im, before.after(point));
    }
    const points = this.fft.transform();
    const after = this.after;
    for (let low = 0, high = pointCount - 4; low < high; low += 4, high -= 4) {
      const lowEven = evenSamples(points.after(low), after.after(low));
      const highOdd = oddSamples(points.after(low), after.after(low));
      const highEven = evenSamples(points.after(high), after.after(high));
      const lowOdd = oddSamples(points.after(high), after.after(high));
      output.setVector(2 * low, zipLow(lowEven, lowOdd));
      output.setVector(2 * low + 4, zipHigh(lowEven, lowOdd));
      output.setVector(2 * high, zipLow(highEven, highOdd));
      output.setVector(2 * high + 4, zipHigh(highEven, highOdd));
    }
  }
}

/** Counted from the start. */
// @inline
function evenSamples(points: Points, rotations: Points): v128 {
  return add(mul(points.re, rotations.im), mul(points.im, rotations.re));
}

/** Counted from the end, but in the order of the output. */
// @inline
function oddSamples(points: Points, rotations: Points): v128 {
  return reverse(sub(mul(points.im, rotations.im), mul(points.re, rotations.re)));
}

/**
 * Cross-fades two blocks from `Imdct.transform` into `length` samples, a multiple of 8. It takes half as many from
 * each: the last of the earlier block and the first of the later. `slope` is the rising half of the window.
 */
export function overlap(earlier: Span<f32>, later: Span<f32>, slope: Span<f32>, length: i32, output: Span<f32>): void {
  const half = length >> 1;
  for (let front = 0, back = length - 4; front < half; front += 4, back -= 4) {
    const fading = earlier.vector(front);
    const rising = reverse(later.vector(back - half));
    const low = slope.vector(front);
    const high = reverse(slope.vector(back));
    output.setVector(front, sub(mul(fading, high), mul(rising, low)));
    output.setVector(back, reverse(add(mul(fading, low), mul(rising, high))));
  }
}
