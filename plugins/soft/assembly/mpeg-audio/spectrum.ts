import { Bits, topBits, wordAt } from '../dsp/bits';
import { lengthOf } from '../dsp/huffman';
import { escapes, lengthWithSigns, numberOf, POWERS, SpectralCode } from '../dsp/spectral-code';
import { allocate, Span } from '../span';
import { LINES } from './bands';
import { Granule } from './granule';
import { PAIR_CODEBOOKS, PAIR_TABLES, QUAD_CODEBOOKS } from './huffman-tables';

const ESCAPE = 15;
const NO_ESCAPE = -1;
const FIRST_ESCAPING_TABLE = 16;
/** For tables 16 to 31, which share the codes of 16 and of 24: how many bits follow a value of 15. */
const ESCAPE_BITS: StaticArray<i32> = [1, 2, 3, 4, 6, 8, 10, 13, 4, 5, 6, 7, 8, 9, 11, 13];
/** By table number. Tables 0, 4 and 14 have no codes. */
const PAIR_CODES = allocate<SpectralCode | null>(25);
const QUAD_CODES = allocate<SpectralCode>(2);

export function prepareSpectrum(): void {
  for (let index = 0; index < PAIR_TABLES.length; index++) {
    const table = PAIR_TABLES[index];
    PAIR_CODES[table] = new SpectralCode(
      PAIR_CODEBOOKS[index],
      2,
      0,
      table < FIRST_ESCAPING_TABLE ? NO_ESCAPE : ESCAPE,
    );
  }
  for (let table = 0; table < 2; table++) QUAD_CODES[table] = new SpectralCode(QUAD_CODEBOOKS[table], 4, 0, NO_ESCAPE);
}

/** Reads a granule's lines, not yet scaled, which end at `endBits`. Gives the line from which all are zero. */
export function readSpectrum(granule: Granule, endBits: i32, lines: Span<f32>): i32 {
  lines.clear(LINES);
  let line = 0;
  for (let region = 0; region < 3; region++) {
    const end = granule.regionEnds[region];
    const table = granule.pairTables[region];
    const hasEscapes = table >= FIRST_ESCAPING_TABLE;
    // Tables 17 to 23 round down to 16, and those above to 24.
    const code = PAIR_CODES[hasEscapes ? table & 24 : table];
    const escapeBits = hasEscapes ? ESCAPE_BITS[table - FIRST_ESCAPING_TABLE] : 0;
    if (code) readPairs(code, escapeBits, endBits, lines.from(line), lines.from(end));
    line = end;
  }
  return readQuads(QUAD_CODES[granule.quadTable], endBits, lines, line);
}

function readPairs(spectral: SpectralCode, escapeBits: i32, endBits: i32, first: Span<f32>, end: Span<f32>): void {
  const code = spectral.code;
  const origin = Bits.origin;
  let position = Bits.position;
  let early = wordAt(origin, position);
  for (let lines = first; lines !== end && position < endBits; lines = lines.from(2)) {
    const word = wordAt(origin, position);
    const entry = code.lookUp(early, word);
    let length: i32;
    if (escapes(entry)) {
      length = lengthOf(entry);
      length += readEscaped(word << length, numberOf(entry) >> 4, escapeBits, lines);
      length += readEscaped(word << length, numberOf(entry) & 15, escapeBits, lines.from(1));
    } else {
      v128.store64_lane(lines.addressOf(0), spectral.linesOf(entry, word), 0);
      length = lengthWithSigns(entry);
    }
    position += length;
    // At most 17 bits of code and twice 14 more, so enough is left for the next look-up.
    early = word << length;
  }
  Bits.position = position;
}

/** Reads what follows the code for one line of a pair from the top of `word`. Gives how many bits that was. */
// @inline
function readEscaped(word: u64, value: i32, escapeBits: i32, line: Span<f32>): i32 {
  const extraBits = value === ESCAPE ? escapeBits : 0;
  const sign = reinterpret<f32>(<i32>((word << extraBits) >>> 32));
  line[0] = copysign<f32>(POWERS[value + topBits(word, extraBits)], sign);
  return extraBits + min(value, 1);
}

function readQuads(spectral: SpectralCode, endBits: i32, lines: Span<f32>, start: i32): i32 {
  const code = spectral.code;
  const origin = Bits.origin;
  let position = Bits.position;
  let early = wordAt(origin, position);
  let line = start;
  for (; line <= LINES - 4; line += 4) {
    const word = wordAt(origin, position);
    const entry = code.lookUp(early, word);
    const length = lengthWithSigns(entry);
    position += length;
    // Some encoders fill up a granule with bits that are no whole code.
    if (position > endBits) break;
    lines.setVector(line, spectral.linesOf(entry, word));
    early = word << length;
  }
  return line;
}
