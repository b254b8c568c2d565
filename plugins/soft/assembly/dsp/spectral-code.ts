// What layer 3 and AAC have in common: codes for two or four quantized lines, and their quantizer.
import { allocate, Span } from '../span';
import { Codebook } from './codebook';
import { HuffmanCode, lengthOf, symbolOf } from './huffman';

/** Layer 3 and AAC both have 13 bits. Layer 3 adds 15 to them, and AAC up to four pulses of 15. */
const MAX_MAGNITUDE = (1 << 13) + 4 * 15;
/**
 * From its lowest bit up, a symbol has the length of its code with the signs, a bit for each line that has a sign, one
 * for an escape, and the code's number.
 */
const LENGTH_MASK = 63;
const SIGNED_SHIFT = 6;
const ESCAPES = 1 << 10;
const NUMBER_SHIFT = 11;

/** The inverse of the quantizer: magnitude^(4/3). */
export const POWERS = allocate<f32>(MAX_MAGNITUDE + 1);
/** The sign of each line: by which lines have a sign bit, and then by the four bits that follow the code. */
const SIGNS = allocate<v128>(16 * 16);

/** Comes before all else in this file. */
export function prepareSpectralCodes(): void {
  for (let magnitude = 1; magnitude <= MAX_MAGNITUDE; magnitude++) {
    POWERS[magnitude] = <f32>(<f64>magnitude * Math.cbrt(magnitude));
  }
  const lanes = changetype<Span<i32>>(SIGNS);
  for (let index = 0; index < 16 * 16; index++) {
    for (let line = 0, following = index << 28; line < 4; line++) {
      if (((index >> 4) & (1 << line)) === 0) continue;
      lanes[4 * index + line] = following & i32.MIN_VALUE;
      following <<= 1;
    }
  }
}

/**
 * A code's number spells its lines as digits, the first highest. Unless the digits count from below zero, a sign bit
 * follows the code for each line that is not zero. Tables deal those out, because branches on them cannot be predicted.
 */
@final
export class SpectralCode {
  code: HuffmanCode;
  private values: Span<v128>;

  /** A line of `escapeValue` has more bits elsewhere. */
  constructor(book: Codebook, lineCount: i32, leastValue: i32, escapeValue: i32) {
    const count = book.codes.length;
    const base = <i32>Math.round(Math.pow(count, 1 / <f64>lineCount));
    const symbols = allocate<i32>(count);
    const values = allocate<f32>(4 * count);
    for (let number = 0; number < count; number++) {
      symbols[number] = (number << NUMBER_SHIFT) | book.lengths[number];
      for (let line = lineCount - 1, digits = number; line >= 0; line--, digits /= base) {
        const value = (digits % base) + leastValue;
        values[4 * number + line] = copysign<f32>(POWERS[abs(value)], <f32>value);
        if (leastValue === 0 && value !== 0) symbols[number] += (1 << (SIGNED_SHIFT + line)) + 1;
        if (value === escapeValue) symbols[number] |= ESCAPES;
      }
    }
    this.code = HuffmanCode.of(book, symbols);
    this.values = changetype<Span<v128>>(values);
  }

  /** The lines of the entry for the code at the top of `word`, not yet scaled. */
  // @inline
  linesOf(entry: i32, word: u64): v128 {
    const signedLines = (symbolOf(entry) >> SIGNED_SHIFT) & 15;
    const signs = SIGNS[(signedLines << 4) | (<i32>((word << lengthOf(entry)) >>> 60))];
    return v128.xor(this.values[numberOf(entry)], signs);
  }
}

// @inline
export function numberOf(entry: i32): i32 {
  return symbolOf(entry) >> NUMBER_SHIFT;
}

// @inline
export function escapes(entry: i32): bool {
  return (symbolOf(entry) & ESCAPES) !== 0;
}

// @inline
export function lengthWithSigns(entry: i32): i32 {
  return symbolOf(entry) & LENGTH_MASK;
}
