// 9.2: a block of coefficients in CAVLC.
import { Bits, peekBits, readBits, rejectUnless } from './bitstream';
import { CHROMA_DC_TOTAL_ZEROS_CODES, COEFF_TOKEN_CODES, RUN_BEFORE_CODES, TOTAL_ZEROS_CODES } from './cavlc-tables';
import { UNAVAILABLE_COUNT } from './macroblock';
import { CHROMA_DC, coefficientCountOf, placeLevel } from './scaling';

// No code has more than three bits after its first 1. So a lookup table goes by the number of leading zeros, up to 15,
// and those three bits. An entry is the value and the length of the code, a byte each, or 0 for no code.
const LOOKUP_BYTES = 16 * 8 * 2;
const COEFF_TOKEN = memory.data(4 * LOOKUP_BYTES, 2);
const TOTAL_ZEROS = memory.data(15 * LOOKUP_BYTES, 2);
const CHROMA_DC_TOTAL_ZEROS = memory.data(3 * LOOKUP_BYTES, 2);
const RUN_BEFORE = memory.data(7 * LOOKUP_BYTES, 2);

const LEVELS = memory.data(16 * 4, 4);

const DIGIT_0 = 0x30;
const DASH = 0x2d;

export function buildCodeLookups(): void {
  buildLookups(COEFF_TOKEN, COEFF_TOKEN_CODES);
  buildLookups(TOTAL_ZEROS, TOTAL_ZEROS_CODES);
  buildLookups(CHROMA_DC_TOTAL_ZEROS, CHROMA_DC_TOTAL_ZEROS_CODES);
  buildLookups(RUN_BEFORE, RUN_BEFORE_CODES);
}

function buildLookups(lookups: usize, tables: StaticArray<string>): void {
  for (let table = 0; table < tables.length; table++) {
    const text = tables[table];
    let value = 0;
    let code = 0;
    let length = 0;
    for (let index = 0; index <= text.length; index++) {
      const character = text.charCodeAt(index);
      if (character >= DIGIT_0) {
        code = code * 2 + character - DIGIT_0;
        length++;
      } else if (length > 0 || character === DASH) {
        if (length > 0) addCode(lookups + table * LOOKUP_BYTES, code, length, value);
        value++;
        code = length = 0;
      }
    }
  }
}

function addCode(lookup: usize, code: i32, length: i32, value: i32): void {
  for (let entry = 0; entry < LOOKUP_BYTES / 2; entry++) {
    const bits = (u32(8 | (entry & 7)) << 28) >> (entry >> 3);
    if (bits >> (32 - length) === u32(code)) store<u16>(lookup + entry * 2, (value << 8) | length);
  }
}

// @inline
function readCode(lookups: usize, table: i32): i32 {
  const bits = peekBits();
  const zeros = clz(bits | 0x10000);
  const entry = i32(load<u16>(lookups + table * LOOKUP_BYTES + (zeros * 8 + (((bits << zeros) >> 28) & 7)) * 2));
  rejectUnless(entry !== 0);
  Bits.position += entry & 255;
  return entry >> 8;
}

/** 9.2.1: TotalCoeff * 4 + TrailingOnes. `neighbourCounts` is the sum of the counts of the blocks A and B. */
// @inline
export function readCoefficientToken(category: i32, neighbourCounts: i32): i32 {
  if (category === CHROMA_DC) return readCode(COEFF_TOKEN, 3);
  const nC = select(
    (neighbourCounts + 1) >> 1,
    neighbourCounts & (UNAVAILABLE_COUNT - 1),
    neighbourCounts < UNAVAILABLE_COUNT,
  );
  if (nC < 8) return readCode(COEFF_TOKEN, min(nC >> 1, 2));
  const code = readBits(6);
  return code === 3 ? 0 : code + 4;
}

/** 9.2.2 */
// @inline
function readLevels(count: i32, trailingOnes: i32): void {
  const signs = peekBits();
  Bits.position += trailingOnes;
  store<i32>(LEVELS, (i32(signs) >> 31) | 1);
  store<i32>(LEVELS, (i32(signs << 1) >> 31) | 1, 4);
  store<i32>(LEVELS, (i32(signs << 2) >> 31) | 1, 8);
  let suffixLength = i32(count > 10 && trailingOnes < 3);
  let bias = trailingOnes < 3 ? 2 : 0;
  for (let index = trailingOnes; index < count; index++) {
    const bits = peekBits();
    const prefix = i32(clz(bits));
    let code = bias;
    if (prefix < 14) {
      const length = prefix + 1 + suffixLength;
      code += ((prefix - 1) << suffixLength) + i32(bits >> (32 - length));
      Bits.position += length;
    } else {
      code += readEscapedLevelCode(prefix, suffixLength);
    }
    const size = (code + 2) >> 1;
    store<i32>(index * 4, (size ^ -(code & 1)) + (code & 1), LEVELS);
    suffixLength = max(suffixLength, 1);
    suffixLength += i32(size > 3 << (suffixLength - 1)) & i32(suffixLength < 6);
    bias = 0;
  }
}

/** 9.2.2.1, for a level_prefix of 14 or more. */
function readEscapedLevelCode(prefix: i32, suffixLength: i32): i32 {
  rejectUnless(prefix <= 25);
  Bits.position += prefix + 1;
  if (prefix === 14) return (14 << suffixLength) + readBits(suffixLength === 0 ? 4 : suffixLength);
  return (15 << suffixLength) + (suffixLength === 0 ? 15 : 0) + (1 << (prefix - 3)) - 4096 + readBits(prefix - 3);
}

/** 9.2.2 to 9.2.4: what follows a token that announces coefficients. `step` is the bytes between placements. */
export function readCavlcBlock(category: i32, token: i32, block: usize, placements: usize, step: i32): void {
  const count = token >> 2;
  const room = coefficientCountOf(category) - count;
  rejectUnless(room >= 0 && (token & 3) <= count);
  readLevels(count, token & 3);
  let zerosLeft = room === 0 ? 0 : readCode(category === CHROMA_DC ? CHROMA_DC_TOTAL_ZEROS : TOTAL_ZEROS, count - 1);
  rejectUnless(zerosLeft <= room);
  for (let index = 0; index < count; index++) {
    if (index > 0 && zerosLeft > 0) {
      zerosLeft -= readCode(RUN_BEFORE, min(zerosLeft, 7) - 1);
      rejectUnless(zerosLeft >= 0);
    }
    placeLevel(block, placements + (count - 1 - index + zerosLeft) * step, load<i32>(index * 4, LEVELS));
  }
}
