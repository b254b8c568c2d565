import { damaged } from '../audio-codec.js';
import { HuffmanDecoder } from '../dsp/huffman.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { SIGNED_POWERS } from '../dsp/power-law.js';
import { SPECTRUM_CODEBOOKS } from './huffman-tables.js';

const ESCAPE = 16;
const MAX_ESCAPE_BITS = 12;

/** For codebooks 1 to 11 (ISO 14496-3, 4.6.3): the values in a code, and the least of them. */
const DIMENSIONS = [4, 4, 4, 4, 2, 2, 2, 2, 2, 2, 2];
const LEAST_VALUES = [-1, -1, 0, 0, -4, -4, 0, 0, 0, 0, 0];

/** A symbol has six bits for each value, the first lowest: its index into SIGNED_POWERS. */
const DECODERS = SPECTRUM_CODEBOOKS.map(({ codes, lengths }, book) => {
  const dimension = DIMENSIONS[book]!;
  const base = Math.round(codes.length ** (1 / dimension));
  const symbols = codes.map((_, index) => {
    let symbol = 0;
    for (let place = 0, digits = index; place < dimension; place++, digits = Math.floor(digits / base)) {
      const value = (digits % base) + LEAST_VALUES[book]!;
      symbol = (symbol << 6) | (2 * Math.abs(value) + Number(value < 0));
    }
    return symbol;
  });
  return new HuffmanDecoder(codes, lengths, symbols);
});

/**
 * Reads and scales the lines of one band of one window. In an unsigned codebook, a sign bit follows for each value
 * that is not zero; they are counted by arithmetic, because a branch on them cannot be predicted.
 */
export function readBand(
  bits: PacketBits,
  codebook: number,
  gains: Float64Array,
  band: number,
  lines: Float32Array,
  start: number,
  end: number,
): void {
  const decoder = DECODERS[codebook - 1]!;
  const powers = SIGNED_POWERS;
  const gain = gains[band]!;
  if (codebook <= 2) {
    for (let line = start; line < end; line += 4) {
      const quad = decoder.decode(bits);
      lines[line] = gain * powers[quad & 63]!;
      lines[line + 1] = gain * powers[(quad >> 6) & 63]!;
      lines[line + 2] = gain * powers[(quad >> 12) & 63]!;
      lines[line + 3] = gain * powers[quad >> 18]!;
    }
  } else if (codebook <= 4) {
    for (let line = start; line < end; line += 4) {
      let quad = decoder.decode(bits);
      const signs = bits.peekWord();
      let signBits = 0;
      for (let index = 0; index < 4; index++, quad >>= 6) {
        lines[line + index] = gain * powers[(quad & 63) | ((signs << signBits) >>> 31)]!;
        signBits += ((quad & 63) + 63) >> 6;
      }
      bits.positionBits += signBits;
    }
  } else if (codebook <= 6) {
    for (let line = start; line < end; line += 2) {
      const pair = decoder.decode(bits);
      lines[line] = gain * powers[pair & 63]!;
      lines[line + 1] = gain * powers[pair >> 6]!;
    }
  } else {
    for (let line = start; line < end; line += 2) {
      const pair = decoder.decode(bits);
      const signs = bits.peekWord();
      let first = pair & 63;
      let second = pair >> 6;
      const firstBits = (first + 63) >> 6;
      bits.positionBits += firstBits + ((second + 63) >> 6);
      if (first === 2 * ESCAPE) first = 2 * readEscape(bits);
      if (second === 2 * ESCAPE) second = 2 * readEscape(bits);
      lines[line] = gain * powers[first | (signs >>> 31)]!;
      lines[line + 1] = gain * powers[second | ((signs << firstBits) >>> 31)]!;
    }
  }
}

function readEscape(bits: PacketBits): number {
  const ones = Math.clz32(~bits.peekWord());
  const width = 4 + ones;
  if (width > MAX_ESCAPE_BITS) throw damaged('a spectral value is too large');
  bits.skip(ones + 1);
  return (1 << width) + bits.read(width);
}
