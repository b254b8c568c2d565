import { HuffmanDecoder } from '../dsp/huffman.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { SIGNED_POWERS } from '../dsp/power-law.js';
import { LINES } from './bands.js';
import type { Granule } from './granule.js';
import { PAIR_CODEBOOKS, QUAD_CODEBOOKS } from './huffman-tables.js';

/** For tables 16 to 31, which share the codes of 16 and of 24: how many bits follow a value of 15. */
const ESCAPE_BITS = [1, 2, 3, 4, 6, 8, 10, 13, 4, 5, 6, 7, 8, 9, 11, 13];

/** A symbol is x in the upper and y in the lower four bits. */
const PAIR_DECODERS = Array.from({ length: 25 }, (_, table) => {
  const book = PAIR_CODEBOOKS[table];
  if (!book) return undefined;
  const side = Math.sqrt(book.codes.length);
  const symbols = book.codes.map((_code, index) => (Math.floor(index / side) << 4) | (index % side));
  return new HuffmanDecoder(book.codes, book.lengths, symbols);
});
const QUAD_DECODERS = QUAD_CODEBOOKS.map(({ codes, lengths }) => new HuffmanDecoder(codes, lengths));

/** Reads a granule's lines, not yet scaled, which end at `endBits`. Gives the line from which all are zero. */
export function readSpectrum(bits: PacketBits, granule: Granule, endBits: number, lines: Float64Array): number {
  let line = 0;
  for (let region = 0; region < 3; region++) {
    const end = granule.regionEnds[region]!;
    const table = granule.pairTables[region]!;
    const decoder = PAIR_DECODERS[table < 16 ? table : table & 24];
    if (decoder) readPairs(bits, decoder, table < 16 ? 0 : ESCAPE_BITS[table - 16]!, endBits, lines, line, end);
    else lines.fill(0, line, end);
    line = end;
  }
  line = readQuads(bits, QUAD_DECODERS[granule.quadTable]!, endBits, lines, line);
  lines.fill(0, line);
  return line;
}

function readPairs(
  bits: PacketBits,
  decoder: HuffmanDecoder,
  escapeBits: number,
  endBits: number,
  lines: Float64Array,
  start: number,
  end: number,
): void {
  const powers = SIGNED_POWERS;
  let line = start;
  for (; line < end && bits.positionBits < endBits; line += 2) {
    const pair = decoder.decode(bits);
    const x = pair >> 4;
    const y = pair & 15;
    if (escapeBits > 0 && (x === 15 || y === 15)) {
      lines[line] = powers[readEscaped(bits, x, escapeBits)]!;
      lines[line + 1] = powers[readEscaped(bits, y, escapeBits)]!;
    } else {
      // Only a value that is not zero has a sign bit. Branching on that would be mispredicted half of the time.
      const signs = bits.peekWord();
      const xBits = (x + 15) >> 4;
      lines[line] = powers[2 * x + (signs >>> 31)]!;
      lines[line + 1] = powers[2 * y + ((signs << xBits) >>> 31)]!;
      bits.positionBits += xBits + ((y + 15) >> 4);
    }
  }
  if (line < end) lines.fill(0, line, end);
}

/** Gives an index into SIGNED_POWERS. */
function readEscaped(bits: PacketBits, value: number, escapeBits: number): number {
  return 2 * value + bits.read(value === 15 ? escapeBits + 1 : Math.min(value, 1));
}

function readQuads(
  bits: PacketBits,
  decoder: HuffmanDecoder,
  endBits: number,
  lines: Float64Array,
  start: number,
): number {
  let line = start;
  for (; line <= LINES - 4 && bits.positionBits < endBits; line += 4) {
    const quad = decoder.decode(bits);
    const signs = bits.peekWord();
    let signBits = 0;
    for (let index = 0; index < 4; index++) {
      const magnitude = (quad >> (3 - index)) & 1;
      lines[line + index] = magnitude * (((signs << signBits) >> 31) | 1);
      signBits += magnitude;
    }
    bits.positionBits += signBits;
    // Some encoders fill up a granule with bits that are no whole code.
    if (bits.positionBits > endBits) break;
  }
  return line;
}
