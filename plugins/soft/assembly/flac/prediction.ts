import { Span } from '../span';

export const MAX_ORDER = 32;
/** Up to here the sum is written out, in steps of four taps. */
const UNROLLED_TAPS = 12;

/**
 * Turns the residual that follows `order` warm-up samples into samples, in place (RFC 9639, 9.2.6). The coefficients
 * past the order must be zeros, and UNROLLED_TAPS values before the samples must be readable.
 */
export function predict<Sample extends number>(
  samples: Span<Sample>,
  count: i32,
  coefficients: Span<i64>,
  order: i32,
  shift: i32,
): void {
  const first = samples.from(order);
  const end = samples.from(count);
  if (order === 0) return;
  if (order <= 4) predictUnrolled(first, end, coefficients, 4, shift);
  else if (order <= 8) predictUnrolled(first, end, coefficients, 8, shift);
  else if (order <= UNROLLED_TAPS) predictUnrolled(first, end, coefficients, UNROLLED_TAPS, shift);
  else predictByLoop(first, end, coefficients, order, shift);
}

// @inline
function predictUnrolled<Sample extends number>(
  first: Span<Sample>,
  end: Span<Sample>,
  weights: Span<i64>,
  taps: i32,
  shift: i32,
): void {
  const c1 = weights[0];
  const c2 = weights[1];
  const c3 = weights[2];
  const c4 = weights[3];
  const c5 = weights[4];
  const c6 = weights[5];
  const c7 = weights[6];
  const c8 = weights[7];
  const c9 = weights[8];
  const c10 = weights[9];
  const c11 = weights[10];
  const c12 = weights[11];
  const size = sizeof<Sample>();
  const last = end.addressOf(-UNROLLED_TAPS);
  let nearest = <i64>first[-1];
  let second = <i64>first[-2];
  for (let at = first.addressOf(-UNROLLED_TAPS); at !== last; at += size) {
    let sum = c4 * <i64>load<Sample>(at, 8 * size) + c3 * <i64>load<Sample>(at, 9 * size);
    if (taps > 4) sum += c8 * <i64>load<Sample>(at, 4 * size) + c7 * <i64>load<Sample>(at, 5 * size);
    if (taps > 4) sum += c6 * <i64>load<Sample>(at, 6 * size) + c5 * <i64>load<Sample>(at, 7 * size);
    if (taps > 8) sum += c12 * <i64>load<Sample>(at) + c11 * <i64>load<Sample>(at, size);
    if (taps > 8) sum += c10 * <i64>load<Sample>(at, 2 * size) + c9 * <i64>load<Sample>(at, 3 * size);
    sum += c2 * second;
    second = nearest;
    // The nearest sample comes last, since it is the only one that has to be waited for.
    nearest = <i64>(<Sample>(<i64>load<Sample>(at, 12 * size) + ((sum + c1 * nearest) >> shift)));
    store<Sample>(at, <Sample>nearest, 12 * size);
  }
}

function predictByLoop<Sample extends number>(
  first: Span<Sample>,
  end: Span<Sample>,
  weights: Span<i64>,
  order: i32,
  shift: i32,
): void {
  for (let next = first; next !== end; next = next.from(1)) {
    let sum: i64 = 0;
    for (let tap = order - 1; tap >= 0; tap--) sum += weights[tap] * <i64>next[-1 - tap];
    next[0] = <Sample>(<i64>next[0] + (sum >> shift));
  }
}
