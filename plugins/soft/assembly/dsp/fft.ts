import { allocate, Span } from '../span';
import { add, mul, storeColumns, sub } from './vector';

/** Four complex numbers. */
@final
@unmanaged
export class Points {
  re!: v128;
  im!: v128;

  /** The run of four that lies `count` points further on, a multiple of 4. */
  // @inline
  after(count: i32): Points {
    return changetype<Points>(changetype<usize>(this) + <usize>count * 8);
  }

  /** Takes the product of two complex numbers. */
  // @inline
  setProduct(re: v128, im: v128, factor: Points): void {
    const cos = factor.re;
    const sin = factor.im;
    this.re = sub(mul(re, cos), mul(im, sin));
    this.im = add(mul(re, sin), mul(im, cos));
  }

  /** Sets the one at `index`, counted from the first of these. */
  setPolar(index: i32, size: f64, angle: f64): void {
    const parts = changetype<Span<f32>>(this.after(index & ~3)).from(index & 3);
    parts[0] = <f32>(size * Math.cos(angle));
    parts[4] = <f32>(size * Math.sin(angle));
  }
}

export function allocatePoints(count: i32): Points {
  return changetype<Points>(allocate<f32>(2 * count));
}

/**
 * A forward complex FFT of a power of two, from 16 points. It is Stockham's, which decimates in frequency from one
 * buffer to the other and back, and so needs no reordering.
 */
@final
export class Fft {
  /** The transform overwrites it. */
  input: Points;
  private spare: Points;
  /** For each radix-4 pass and each of its butterflies, the three factors that are not 1. */
  private twiddles: Points;
  private size: i32;

  constructor(size: i32) {
    this.size = size;
    this.input = allocatePoints(size);
    this.spare = allocatePoints(size);
    let twiddles = allocatePoints(2 * size);
    this.twiddles = twiddles;
    for (let stride = 1; 4 * stride <= size; stride *= 4) {
      // The lanes of the first pass are four butterflies. Those of the others are four transforms, with equal factors.
      for (let first = 0; first < size / 4; first += max(4, stride), twiddles = twiddles.after(12)) {
        for (let index = 0; index < 12; index++) {
          const point = first + (stride === 1 ? index & 3 : 0);
          twiddles.setPolar(index, 1, (-2 * Math.PI * <f64>(point * (1 + (index >> 2)))) / size);
        }
      }
    }
  }

  /** Gives the output, in natural order. */
  transform(): Points {
    const size = this.size;
    let source = this.spare;
    let target = this.input;
    let twiddles = radix4Pass(target, source, size, 4, this.twiddles);
    transposeRuns(source, size);
    for (let stride = 4; stride < size; stride *= 4) {
      if (2 * stride === size) radix2Pass(source, target, stride);
      else twiddles = radix4Pass(source, target, size, stride, twiddles);
      const written = target;
      target = source;
      source = written;
    }
    return source;
  }
}

/** Splits each of `stride` interleaved transforms into four. Gives the factors of the next pass. */
function radix4Pass(source: Points, target: Points, size: i32, stride: i32, firstTwiddles: Points): Points {
  const quarter = size >> 2;
  let twiddles = firstTwiddles;
  for (let first = 0; first < quarter; first += stride, twiddles = twiddles.after(12)) {
    const end = source.after(first + stride);
    for (let a = source.after(first), to = target.after(4 * first); a !== end; a = a.after(4), to = to.after(4)) {
      const b = a.after(quarter);
      const c = b.after(quarter);
      const d = c.after(quarter);
      const evenSumRe = add(a.re, c.re);
      const evenDiffRe = sub(a.re, c.re);
      const evenSumIm = add(a.im, c.im);
      const evenDiffIm = sub(a.im, c.im);
      const oddSumRe = add(b.re, d.re);
      const oddDiffRe = sub(b.re, d.re);
      const oddSumIm = add(b.im, d.im);
      const oddDiffIm = sub(b.im, d.im);
      to.re = add(evenSumRe, oddSumRe);
      to.im = add(evenSumIm, oddSumIm);
      to.after(stride).setProduct(add(evenDiffRe, oddDiffIm), sub(evenDiffIm, oddDiffRe), twiddles);
      to.after(2 * stride).setProduct(sub(evenSumRe, oddSumRe), sub(evenSumIm, oddSumIm), twiddles.after(4));
      to.after(3 * stride).setProduct(sub(evenDiffRe, oddDiffIm), add(evenDiffIm, oddDiffRe), twiddles.after(8));
    }
  }
  return twiddles;
}

/** The first pass leaves the four outputs of a butterfly in one lane of four runs. This makes them one run. */
function transposeRuns(points: Points, size: i32): void {
  for (let a = points, end = points.after(size); a !== end; a = a.after(16)) {
    const parts = changetype<Span<f32>>(a);
    storeColumns(a.re, a.after(4).re, a.after(8).re, a.after(12).re, parts, 8);
    storeColumns(a.im, a.after(4).im, a.after(8).im, a.after(12).im, parts.from(4), 8);
  }
}

/** The last pass of an odd power of two. */
function radix2Pass(source: Points, target: Points, half: i32): void {
  for (let a = source, to = target, end = source.after(half); a !== end; a = a.after(4), to = to.after(4)) {
    const b = a.after(half);
    const re = a.re;
    const im = a.im;
    to.re = add(re, b.re);
    to.im = add(im, b.im);
    to.after(half).re = sub(re, b.re);
    to.after(half).im = sub(im, b.im);
  }
}
