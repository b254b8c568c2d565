import { Bits, topBits, wordAt } from '../dsp/bits';
import { escapes, lengthWithSigns, numberOf, POWERS, SpectralCode } from '../dsp/spectral-code';
import { mul } from '../dsp/vector';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { SPECTRUM_CODEBOOKS } from './huffman-tables';

const ESCAPE = 16;
const MAX_ESCAPE_BITS = 12;
const LAST_QUAD_CODEBOOK = 4;
/** For codebooks 1 to 11 (ISO 14496-3, 4.6.3). */
const LEAST_VALUES: StaticArray<i32> = [-1, -1, 0, 0, -4, -4, 0, 0, 0, 0, 0];
const CODES = allocate<SpectralCode>(LEAST_VALUES.length + 1);

export function prepareSpectrum(): void {
  for (let codebook = 1; codebook <= LEAST_VALUES.length; codebook++) {
    const lineCount = codebook <= LAST_QUAD_CODEBOOK ? 4 : 2;
    CODES[codebook] = new SpectralCode(SPECTRUM_CODEBOOKS[codebook - 1], lineCount, LEAST_VALUES[codebook - 1], ESCAPE);
  }
}

/** Reads and scales the lines of one band of one window. */
// @inline
export function readBand(codebook: i32, gain: f32, lines: Span<f32>, start: i32, end: i32): void {
  if (codebook <= LAST_QUAD_CODEBOOK) readCodes(CODES[codebook], 4, gain, lines.from(start), lines.from(end));
  else readCodes(CODES[codebook], 2, gain, lines.from(start), lines.from(end));
}

// @inline
function readCodes(spectral: SpectralCode, lineCount: i32, gain: f32, first: Span<f32>, end: Span<f32>): void {
  const code = spectral.code;
  const origin = Bits.origin;
  const gains = f32x4.splat(gain);
  let position = Bits.position;
  let early = wordAt(origin, position);
  for (let lines = first; lines !== end; lines = lines.from(lineCount)) {
    const word = wordAt(origin, position);
    const entry = code.lookUp(early, word);
    const values = mul(spectral.linesOf(entry, word), gains);
    if (lineCount === 4) lines.setVector(0, values);
    else v128.store64_lane(lines.addressOf(0), values, 0);
    const length = lengthWithSigns(entry);
    position += length;
    early = word << length;
    if (lineCount === 2 && escapes(entry)) {
      if (numberOf(entry) >= ESCAPE * (ESCAPE + 1)) position = readEscape(position, gain, lines);
      if (numberOf(entry) % (ESCAPE + 1) === ESCAPE) position = readEscape(position, gain, lines.from(1));
      early = wordAt(origin, position);
    }
  }
  Bits.position = position;
}

/** Gives a line, which has its sign already, its true magnitude. Gives the position after that. */
// @inline
function readEscape(position: i32, gain: f32, line: Span<f32>): i32 {
  const word = wordAt(Bits.origin, position);
  const ones = <i32>clz(~word);
  const width = 4 + ones;
  if (width > MAX_ESCAPE_BITS) reject('a spectral value is too large');
  line[0] = copysign<f32>(gain * POWERS[(1 << width) + topBits(word << (ones + 1), width)], line[0]);
  return position + ones + 1 + width;
}
