// The DCT-II of the synthesis filter bank. Each lane of a vector is a slot.
import { add, mul, sub } from '../dsp/vector';
import { allocate, Span } from '../span';

/** What the differences are scaled by when a DCT is split into two of half the size: for 32, 16, 8, 4 and 2 points. */
const SPLITS = allocate<v128>(31);
const quarters = allocate<v128>(32);

export function prepareDct32(): void {
  for (let size = 32, at = 0; size > 1; size >>= 1) {
    for (let index = 0; index < size / 2; index++) {
      SPLITS[at++] = f32x4.splat(<f32>(0.5 / Math.cos((Math.PI * (2 * index + 1)) / (2 * size))));
    }
  }
}

/** In place. It is split twice into sums and differences, which leaves four of 8 points. */
export function dct32(data: Span<v128>): void {
  const parts = quarters;
  const splits = SPLITS;
  for (let index = 0; index < 8; index++) {
    const first = data[index];
    const second = data[15 - index];
    const third = data[16 + index];
    const fourth = data[31 - index];
    const outerSum = add(first, fourth);
    const innerSum = add(second, third);
    const outer = mul(sub(first, fourth), splits[index]);
    const inner = mul(sub(second, third), splits[15 - index]);
    const factor = splits[16 + index];
    parts[index] = add(outerSum, innerSum);
    parts[8 + index] = mul(sub(outerSum, innerSum), factor);
    parts[16 + index] = add(outer, inner);
    parts[24 + index] = mul(sub(outer, inner), factor);
  }
  for (let at = 0; at < 32; at += 8) dct8(parts.from(at), splits.from(24));
  // An odd line is the sum of two neighbours in the DCT of the differences, so this runs from the top down.
  let evenAbove = f32x4.splat(0);
  let oddAbove = evenAbove;
  let innerAbove = evenAbove;
  for (let index = 7; index >= 0; index--) {
    const even = parts[8 + index];
    const odd = parts[16 + index];
    const inner = parts[24 + index];
    const inners = add(inner, innerAbove);
    data[4 * index] = parts[index];
    data[4 * index + 1] = add(odd, inners);
    data[4 * index + 2] = add(even, evenAbove);
    data[4 * index + 3] = add(oddAbove, inners);
    evenAbove = even;
    oddAbove = odd;
    innerAbove = inner;
  }
}

// @inline
function dct8(x: Span<v128>, splits: Span<v128>): void {
  const sum0 = add(x[0], x[7]);
  const sum1 = add(x[1], x[6]);
  const sum2 = add(x[2], x[5]);
  const sum3 = add(x[3], x[4]);
  const diff0 = mul(sub(x[0], x[7]), splits[0]);
  const diff1 = mul(sub(x[1], x[6]), splits[1]);
  const diff2 = mul(sub(x[2], x[5]), splits[2]);
  const diff3 = mul(sub(x[3], x[4]), splits[3]);
  const evenOuter = mul(sub(sum0, sum3), splits[4]);
  const evenInner = mul(sub(sum1, sum2), splits[5]);
  const oddOuter = mul(sub(diff0, diff3), splits[4]);
  const oddInner = mul(sub(diff1, diff2), splits[5]);
  const even3 = mul(sub(evenOuter, evenInner), splits[6]);
  const odd3 = mul(sub(oddOuter, oddInner), splits[6]);
  const odd2 = mul(sub(add(diff0, diff3), add(diff1, diff2)), splits[6]);
  const odd1 = add(add(oddOuter, oddInner), odd3);
  const even2 = mul(sub(add(sum0, sum3), add(sum1, sum2)), splits[6]);
  x[0] = add(add(sum0, sum3), add(sum1, sum2));
  x[1] = add(add(add(diff0, diff3), add(diff1, diff2)), odd1);
  x[2] = add(add(evenOuter, evenInner), even3);
  x[3] = add(odd1, odd2);
  x[4] = even2;
  x[5] = add(odd2, odd3);
  x[6] = even3;
  x[7] = odd3;
}
