/** The side channel of 32-bit sound has 33 bits, and so needs doubles. */
export type Samples = Int32Array | Float64Array;

/** So many coefficients are read whatever the order, so those past it must be zeros. */
const LONG_TAPS = 12;
const SHORT_TAPS = 8;

/** Turns the residual that follows `order` warm-up samples into samples, in place (RFC 9639, 9.2.6). */
export function predict(
  samples: Samples,
  count: number,
  sampleBits: number,
  coefficients: Int32Array,
  order: number,
  shift: number,
): void {
  if (order === 0) return;
  // A sum may wrap round at 32 bits, as long as the bits that make the sample are among them.
  const isNarrow = sampleBits + shift <= 32 && order <= LONG_TAPS && count > LONG_TAPS;
  if (!isNarrow || !(samples instanceof Int32Array)) return predictWide(samples, count, coefficients, order, shift);
  predictWide(samples, LONG_TAPS, coefficients, order, shift);
  if (order <= SHORT_TAPS) predictShort(samples, count, coefficients, shift);
  else predictLong(samples, count, coefficients, shift);
}

/** Exact, since 32 products of 33 and 15 bits fit a double. */
function predictWide(samples: Samples, count: number, coefficients: Int32Array, order: number, shift: number): void {
  const scale = 1 / (1 << shift);
  for (let index = order; index < count; index++) {
    let sum = 0;
    // The nearest sample comes last, since it is the only one that has to be waited for.
    for (let tap = order - 1; tap >= 0; tap--) sum += coefficients[tap]! * samples[index - 1 - tap]!;
    samples[index]! += Math.floor(sum * scale);
  }
}

function predictShort(samples: Int32Array, count: number, coefficients: Int32Array, shift: number): void {
  const c1 = coefficients[0]!;
  const c2 = coefficients[1]!;
  const c3 = coefficients[2]!;
  const c4 = coefficients[3]!;
  const c5 = coefficients[4]!;
  const c6 = coefficients[5]!;
  const c7 = coefficients[6]!;
  const c8 = coefficients[7]!;
  let nearest = samples[LONG_TAPS - 1]!;
  for (let index = LONG_TAPS; index < count; index++) {
    const earlier =
      (samples[index]! << shift) +
      Math.imul(c8, samples[index - 8]!) +
      Math.imul(c7, samples[index - 7]!) +
      Math.imul(c6, samples[index - 6]!) +
      Math.imul(c5, samples[index - 5]!) +
      Math.imul(c4, samples[index - 4]!) +
      Math.imul(c3, samples[index - 3]!) +
      Math.imul(c2, samples[index - 2]!);
    samples[index] = nearest = (earlier + Math.imul(c1, nearest)) >> shift;
  }
}

function predictLong(samples: Int32Array, count: number, coefficients: Int32Array, shift: number): void {
  const c1 = coefficients[0]!;
  const c2 = coefficients[1]!;
  const c3 = coefficients[2]!;
  const c4 = coefficients[3]!;
  const c5 = coefficients[4]!;
  const c6 = coefficients[5]!;
  const c7 = coefficients[6]!;
  const c8 = coefficients[7]!;
  const c9 = coefficients[8]!;
  const c10 = coefficients[9]!;
  const c11 = coefficients[10]!;
  const c12 = coefficients[11]!;
  let nearest = samples[LONG_TAPS - 1]!;
  for (let index = LONG_TAPS; index < count; index++) {
    const earlier =
      (samples[index]! << shift) +
      Math.imul(c12, samples[index - 12]!) +
      Math.imul(c11, samples[index - 11]!) +
      Math.imul(c10, samples[index - 10]!) +
      Math.imul(c9, samples[index - 9]!) +
      Math.imul(c8, samples[index - 8]!) +
      Math.imul(c7, samples[index - 7]!) +
      Math.imul(c6, samples[index - 6]!) +
      Math.imul(c5, samples[index - 5]!) +
      Math.imul(c4, samples[index - 4]!) +
      Math.imul(c3, samples[index - 3]!) +
      Math.imul(c2, samples[index - 2]!);
    samples[index] = nearest = (earlier + Math.imul(c1, nearest)) >> shift;
  }
}
