/** A forward complex FFT of a power of two, from 16 points, in place. Real and imaginary parts alternate. */
export class Fft {
  readonly data: Float64Array;
  /** Where in `data` each point of the input goes. The output is in natural order. */
  readonly inputSlots: Int32Array;
  /** For each radix-4 pass and each of its butterflies, the three factors that are not 1. */
  private readonly twiddles: Float64Array;
  /** Of the transforms that the first pass, which needs no factors, leaves. */
  private readonly firstSize: 2 | 4;

  constructor(private readonly size: number) {
    const order = Math.log2(size);
    this.data = new Float64Array(2 * size);
    this.inputSlots = new Int32Array(size);
    for (let point = 1; point < size; point++) {
      this.inputSlots[point] = (this.inputSlots[point >> 1]! >> 1) | (point & 1 ? size : 0);
    }
    this.firstSize = order % 2 === 1 ? 2 : 4;
    const twiddles: number[] = [];
    for (let quarter: number = this.firstSize; quarter < size; quarter *= 4) {
      for (let point = 0; point < quarter; point++) {
        const angle = (-Math.PI * point) / (2 * quarter);
        for (const multiple of [2, 1, 3]) twiddles.push(Math.cos(multiple * angle), Math.sin(multiple * angle));
      }
    }
    this.twiddles = Float64Array.from(twiddles);
  }

  transform(): void {
    const { data, twiddles, size } = this;
    if (this.firstSize === 2) pairs(data);
    else fours(data);
    for (let quarter: number = this.firstSize, at = 0; quarter < size; at += 6 * quarter, quarter *= 4) {
      combine(data, 2 * quarter, twiddles, at);
    }
  }
}

function pairs(data: Float64Array): void {
  for (let a = 0; a < data.length; a += 4) {
    const aRe = data[a]!;
    const aIm = data[a + 1]!;
    const bRe = data[a + 2]!;
    const bIm = data[a + 3]!;
    data[a] = aRe + bRe;
    data[a + 1] = aIm + bIm;
    data[a + 2] = aRe - bRe;
    data[a + 3] = aIm - bIm;
  }
}

function fours(data: Float64Array): void {
  for (let a = 0; a < data.length; a += 8) {
    const sumRe = data[a]! + data[a + 2]!;
    const sumIm = data[a + 1]! + data[a + 3]!;
    const diffRe = data[a]! - data[a + 2]!;
    const diffIm = data[a + 1]! - data[a + 3]!;
    const oddSumRe = data[a + 4]! + data[a + 6]!;
    const oddSumIm = data[a + 5]! + data[a + 7]!;
    const oddDiffRe = data[a + 4]! - data[a + 6]!;
    const oddDiffIm = data[a + 5]! - data[a + 7]!;
    data[a] = sumRe + oddSumRe;
    data[a + 1] = sumIm + oddSumIm;
    data[a + 2] = diffRe + oddDiffIm;
    data[a + 3] = diffIm - oddDiffRe;
    data[a + 4] = sumRe - oddSumRe;
    data[a + 5] = sumIm - oddSumIm;
    data[a + 6] = diffRe - oddDiffIm;
    data[a + 7] = diffIm + oddDiffRe;
  }
}

/** Joins each four transforms, `stride` numbers apart, into one. */
function combine(data: Float64Array, stride: number, twiddles: Float64Array, firstTwiddle: number): void {
  const { length } = data;
  for (let first = 0, at = firstTwiddle; first < stride; first += 2, at += 6) {
    const bCos = twiddles[at]!;
    const bSin = twiddles[at + 1]!;
    const cCos = twiddles[at + 2]!;
    const cSin = twiddles[at + 3]!;
    const dCos = twiddles[at + 4]!;
    const dSin = twiddles[at + 5]!;
    for (let a = first; a < length; a += 4 * stride) {
      const b = a + stride;
      const c = b + stride;
      const d = c + stride;
      const bRe = data[b]! * bCos - data[b + 1]! * bSin;
      const bIm = data[b]! * bSin + data[b + 1]! * bCos;
      const cRe = data[c]! * cCos - data[c + 1]! * cSin;
      const cIm = data[c]! * cSin + data[c + 1]! * cCos;
      const dRe = data[d]! * dCos - data[d + 1]! * dSin;
      const dIm = data[d]! * dSin + data[d + 1]! * dCos;
      const sumRe = data[a]! + bRe;
      const sumIm = data[a + 1]! + bIm;
      const diffRe = data[a]! - bRe;
      const diffIm = data[a + 1]! - bIm;
      data[a] = sumRe + (cRe + dRe);
      data[a + 1] = sumIm + (cIm + dIm);
      data[b] = diffRe + (cIm - dIm);
      data[b + 1] = diffIm - (cRe - dRe);
      data[c] = sumRe - (cRe + dRe);
      data[c + 1] = sumIm - (cIm + dIm);
      data[d] = diffRe - (cIm - dIm);
      data[d + 1] = diffIm + (cRe - dRe);
    }
  }
}
