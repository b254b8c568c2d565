// 8.4.2.3 and 8.4.3: weighted sample prediction. Each function works in place on a block of one plane.
import { clip1, loadWide, storeUpTo8 } from './arithmetic';
import { Layout } from './frames';
import {
  distanceScale,
  log2DenominatorOf,
  MAX_REFERENCES,
  Reference,
  referenceAt,
  Slice,
  weightAddress,
} from './slice';

const IMPLICIT_LOG2_DENOMINATOR = 5;
const EVEN_WEIGHT = 1 << IMPLICIT_LOG2_DENOMINATOR;
/** w1 of the implicit mode, by the indices in list 0 and list 1. */
const IMPLICIT = memory.data(MAX_REFERENCES * MAX_REFERENCES * 2, 2);

export function prepareImplicitWeights(): void {
  for (let index0 = 0; index0 < Slice.list0Length; index0++) {
    for (let index1 = 0; index1 < Slice.list1Length; index1++) {
      const first = referenceAt(0, index0);
      const second = referenceAt(1, index1);
      const hasDistance = first.orderCount !== second.orderCount && !first.isLongTerm && !second.isLongTerm;
      const weight = hasDistance ? distanceScale(first, second) >> 2 : EVEN_WEIGHT;
      store<i16>(
        IMPLICIT + (index0 * MAX_REFERENCES + index1) * 2,
        weight < -64 || weight > 128 ? EVEN_WEIGHT : weight,
      );
    }
  }
}

/** 8.4.2.3.1 */
export function average(target: usize, second: usize, width: i32, height: i32): void {
  const stride = Layout.stride;
  const end = height * stride;
  if (width === 16) {
    for (let at = 0; at < end; at += stride) {
      v128.store(target + at, i8x16.avgr_u(v128.load(target + at), v128.load(second + at)));
    }
    return;
  }
  for (let at = 0; at < end; at += stride) {
    storeUpTo8(target + at, i8x16.avgr_u(v128.load64_zero(target + at), v128.load64_zero(second + at)), width);
  }
}

/** 8.4.2.3.2, for one list. */
export function weighOne(target: usize, width: i32, height: i32, reference: Reference, plane: i32): void {
  const shift = log2DenominatorOf(plane);
  const address = weightAddress(reference, plane);
  const unity = 1 << shift;
  if (i32(load<i16>(address)) === unity && load<i16>(address, 2) === 0) return;
  const stride = Layout.stride;
  const weight = v128.load16_splat(address);
  const offset = v128.load16_splat(address, 2);
  const rounding = i16x8.splat(i16(unity >> 1));
  for (let x = 0; x < width; x += 8) {
    for (let at = target + x; at < target + height * stride; at += stride) {
      const scaled = i16x8.shr_s(i16x8.add(i16x8.mul(loadWide(at), weight), rounding), shift);
      storeUpTo8(at, clip1(i16x8.add(scaled, offset)), width);
    }
  }
}

/** 8.4.2.3.2, for two lists. The standard bounds the sum of the weights, so that 16 bits suffice. */
function blend(target: usize, second: usize, width: i32, height: i32, w0: i32, w1: i32, logWD: i32, offset: i32): void {
  const unity = 1 << logWD;
  if (w0 === unity && w1 === w0 && offset === 0) {
    average(target, second, width, height);
    return;
  }
  const stride = Layout.stride;
  const weight0 = i16x8.splat(i16(w0));
  const weight1 = i16x8.splat(i16(w1));
  const rounding = i16x8.splat(i16(unity));
  const offsets = i16x8.splat(i16(offset));
  for (let x = 0; x < width; x += 8) {
    for (let at = x; at < height * stride; at += stride) {
      const sum = i16x8.add_sat_s(i16x8.mul(loadWide(target + at), weight0), i16x8.mul(loadWide(second + at), weight1));
      const scaled = i16x8.shr_s(i16x8.add_sat_s(sum, rounding), logWD + 1);
      storeUpTo8(target + at, clip1(i16x8.add(scaled, offsets)), width);
    }
  }
}

// @inline
export function weighImplicitly(target: usize, second: usize, width: i32, height: i32, index0: i32, index1: i32): void {
  const w1 = i32(load<i16>(IMPLICIT + (index0 * MAX_REFERENCES + index1) * 2));
  blend(target, second, width, height, 2 * EVEN_WEIGHT - w1, w1, IMPLICIT_LOG2_DENOMINATOR, 0);
}

export function weighExplicitly(
  target: usize,
  second: usize,
  width: i32,
  height: i32,
  index0: i32,
  index1: i32,
  plane: i32,
): void {
  const address0 = weightAddress(referenceAt(0, index0), plane);
  const address1 = weightAddress(referenceAt(1, index1), plane);
  const offset = (i32(load<i16>(address0, 2)) + load<i16>(address1, 2) + 1) >> 1;
  blend(target, second, width, height, load<i16>(address0), load<i16>(address1), log2DenominatorOf(plane), offset);
}
