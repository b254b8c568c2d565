// 9.3.1 and 9.3.3.2: the arithmetic decoding engine.
import { byteAt, clip3 } from './arithmetic';
import { alignToByte, Bits, readBits, rejectUnless } from './bitstream';
import {
  CONTEXT_COUNT,
  CONTEXT_SEEDS,
  FIRST_8X8_CONTEXT,
  FIRST_FIELD_CONTEXT,
  LPS_RANGES,
  STATES_AFTER_LPS,
} from './cabac-tables';

/** A byte for each context: pStateIdx * 2 + valMPS. */
const CONTEXTS = memory.data(CONTEXT_COUNT);
/** Eight bytes for each value of a context: its four LPS ranges, and its values after an MPS and after an LPS. */
const TRANSITIONS = memory.data(128 * 8, 8);

/** codIRange */
let range: i32 = 0;
/** codIOffset, followed by `spareBits` bits that have been read ahead. Renormalizing only has to count those down. */
let offset: i32 = 0;
let spareBits: i32 = 0;

export function buildTransitions(): void {
  for (let value = 0; value < 128; value++) {
    const state = value >> 1;
    const mps = value & 1;
    store<u32>(TRANSITIONS + value * 8, load<u32>(LPS_RANGES + state * 4));
    store<u8>(TRANSITIONS + value * 8, min(state + 1, 62) * 2 + mps, 4);
    store<u8>(TRANSITIONS + value * 8, byteAt(STATES_AFTER_LPS, state) * 2 + (state === 0 ? 1 - mps : mps), 5);
  }
}

/** 9.3.1.1. `seedSet` is 0 for an I slice, and otherwise cabac_init_idc + 1. */
export function initializeContexts(seedSet: i32, qp: i32): void {
  let seed = CONTEXT_SEEDS + seedSet * 2 * (CONTEXT_COUNT - FIRST_8X8_CONTEXT + FIRST_FIELD_CONTEXT);
  for (let context = 0; context < CONTEXT_COUNT; context++, seed += 2) {
    if (context === FIRST_FIELD_CONTEXT) context = FIRST_8X8_CONTEXT;
    const state = clip3(1, 126, ((i32(load<i8>(seed)) * qp) >> 4) + i32(load<i8>(seed, 1)));
    store<u8>(CONTEXTS + context, state <= 63 ? (63 - state) * 2 : (state - 64) * 2 + 1);
  }
}

/** 9.3.1.2 */
export function startEngine(): void {
  alignToByte();
  range = 510;
  offset = readBits(24);
  spareBits = 15;
  rejectUnless(offset >> spareBits < range);
}

/** How far the standard's decoder, which does not read ahead, would be. */
// @inline
export function enginePosition(): i32 {
  return Bits.position - spareBits;
}

// @inline
function consumeBits(count: i32): void {
  spareBits -= count;
  if (spareBits < 0) {
    offset = (offset << 16) | i32(load<u16>(Bits.top - 2 - (Bits.position >> 3)));
    Bits.position += 16;
    spareBits += 16;
  }
}

/** 9.3.3.2.1, with masks in place of a branch that could not be predicted. */
// @inline
export function decodeDecisionInline(context: i32): i32 {
  const value = i32(load<u8>(context, CONTEXTS));
  const lpsRange = (load<i32>(value * 8, TRANSITIONS) >> ((range >> 3) & 24)) & 255;
  const mpsRange = range - lpsRange;
  const threshold = mpsRange << spareBits;
  const lpsMask = (threshold - 1 - offset) >> 31;
  const newRange = mpsRange ^ ((mpsRange ^ lpsRange) & lpsMask);
  const shift = clz(newRange) - 23;
  offset -= threshold & lpsMask;
  range = newRange << shift;
  store<u8>(context, load<u8>(value * 8 - lpsMask, TRANSITIONS + 4), CONTEXTS);
  consumeBits(shift);
  return (value ^ lpsMask) & 1;
}

export function decodeDecision(context: i32): i32 {
  return decodeDecisionInline(context);
}

/** 9.3.3.2.3 */
// @inline
function decodeBypass(): i32 {
  consumeBits(1);
  const threshold = range << spareBits;
  const mask = (threshold - 1 - offset) >> 31;
  offset -= threshold & mask;
  return mask & 1;
}

/** 9.3.3.2.2 */
// @inline
export function decodeTerminate(): bool {
  range -= 2;
  if (offset >= range << spareBits) return true;
  const shift = clz(range) - 23;
  range <<= shift;
  consumeBits(shift);
  return false;
}

/** 9.3.2.3: the Exp-Golomb suffix of a UEGk bin string. */
export function decodeSuffix(order: i32): i32 {
  let value = 0;
  while (decodeBypass()) {
    value += 1 << order++;
    rejectUnless(order <= 20);
  }
  while (order-- > 0) value += decodeBypass() << order;
  return value;
}

/** Reads a sign, and gives it to `size`. */
// @inline
export function withSign(size: i32): i32 {
  const isNegative = decodeBypass();
  return (size ^ -isNegative) + isNegative;
}
