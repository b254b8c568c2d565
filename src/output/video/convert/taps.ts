/** Row weights sum to this, so that a weighted sum of 8-bit samples fits 16 bits. */
const ROW_WEIGHT_SUM = 256;
const VECTOR_LANES = 4;

/** For each output sample: its first source sample, and `count` weights for that and the following ones. */
export interface Taps<Weights> {
  readonly firsts: Uint32Array;
  readonly count: number;
  readonly weights: Weights;
}

/** A length in samples. With an odd size, a picture covers only a part of its last chroma sample. */
type Extent = number;

/** Filled up with weights of 0 to whole vectors, of taps and of output samples. */
export function columnTaps(from: Extent, to: Extent): Taps<Float32Array> {
  const count = wholeVectors(mostTaps(from, to));
  const firsts = new Uint32Array(wholeVectors(to));
  const weights = new Float32Array(firsts.length * count);
  forEachTap(from, to, firsts, (index, tap, before, after) => (weights[index * count + tap] = after - before));
  return { firsts, count, weights };
}

/** `used` tells how many of each row's taps lie within the source. */
export function rowTaps(from: Extent, to: Extent): Taps<Uint16Array> & { readonly used: Uint32Array } {
  const count = mostTaps(from, to);
  const firsts = new Uint32Array(Math.ceil(to));
  const used = new Uint32Array(firsts.length);
  const weights = new Uint16Array(firsts.length * count);
  forEachTap(from, to, firsts, (index, tap, before, after) => {
    // Rounding the running total makes the weights sum exactly.
    weights[index * count + tap] = Math.round(after * ROW_WEIGHT_SUM) - Math.round(before * ROW_WEIGHT_SUM);
    used[index] = tap + 1;
  });
  return { firsts, count, weights, used };
}

function mostTaps(from: Extent, to: Extent): number {
  return Math.ceil(from / to) + 1;
}

function wholeVectors(count: number): number {
  return Math.ceil(count / VECTOR_LANES) * VECTOR_LANES;
}

/**
 * Averages over a window around each output sample; one that is a source sample wide is linear interpolation. `visit`
 * is told which share of the window lies before each source sample, and which up to its end.
 */
function forEachTap(
  from: Extent,
  to: Extent,
  firsts: Uint32Array,
  visit: (index: number, tap: number, before: number, after: number) => void,
): void {
  const step = from / to;
  const halfWindow = Math.max(step, 1) / 2;
  const most = mostTaps(from, to);
  for (let index = 0; index < to; index++) {
    const middle = Math.min((index + 0.5) * step, from);
    const start = Math.max(middle - halfWindow, 0);
    const end = Math.min(middle + halfWindow, from);
    const first = (firsts[index] = Math.floor(start));
    for (let tap = 0, before = 0; before < 1 && tap < most; tap++) {
      const after = (Math.min(first + tap + 1, end) - start) / (end - start);
      visit(index, tap, before, after);
      before = after;
    }
  }
}
