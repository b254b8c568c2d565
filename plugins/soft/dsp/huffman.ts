import { MediaError } from '../../../src/foundation/errors.js';
import type { PacketBits } from './packet-bits.js';

const ROOT_BITS = 9;
/** Small, so that many long codes cannot make the table much larger than their count. */
const BRANCH_BITS = 4;
/** The low bits of an entry count the bits to consume, or those that index the next level. */
const COUNT_BITS = 5;
const COUNT_MASK = (1 << COUNT_BITS) - 1;

/** A prefix code as a standard prints it: for each symbol, its code and that code's length in bits. */
export interface Codebook {
  readonly codes: readonly number[];
  readonly lengths: readonly number[];
}

/**
 * Decodes a prefix code by table. An entry is positive for a symbol, negative for the table of the next level, and
 * zero where no code begins so.
 */
export class HuffmanDecoder {
  private readonly table: Int32Array;
  private readonly rootShift: number;

  /**
   * Code `i` is the low `lengths[i]` bits of `codes[i]`, up to 32; a length of 0 marks an unused one. It decodes to
   * `symbols[i]`, below 2^26, or else to `i`. Throws a `malformed` MediaError if one code begins another.
   */
  constructor(codes: ArrayLike<number>, lengths: ArrayLike<number>, symbols?: ArrayLike<number>) {
    const used = Array.from(lengths, (_, index) => index).filter((index) => lengths[index]! > 0);
    const entries: number[] = [];
    const widthOf = (members: number[], depth: number, limit: number): number =>
      Math.min(
        limit,
        members.reduce((longest, index) => Math.max(longest, lengths[index]! - depth), 1),
      );
    const claim = (slot: number, entry: number): void => {
      if (entries[slot] !== 0) throw new MediaError('malformed', 'a Huffman code is ambiguous');
      entries[slot] = entry;
    };
    const addLevel = (members: number[], depth: number, width: number): number => {
      const start = entries.length;
      for (let slot = 0; slot < 1 << width; slot++) entries.push(0);
      const longer = new Map<number, number[]>();
      for (const index of members) {
        const length = lengths[index]! - depth;
        const slot = start + ((codes[index]! << (32 - length)) >>> (32 - width));
        if (length <= width) {
          const entry = ((symbols?.[index] ?? index) << COUNT_BITS) | length;
          for (let rest = 0; rest < 1 << (width - length); rest++) claim(slot + rest, entry);
        } else if (!longer.get(slot)?.push(index)) {
          longer.set(slot, [index]);
        }
      }
      for (const [slot, group] of longer) {
        const nextWidth = widthOf(group, depth + width, BRANCH_BITS);
        claim(slot, -((addLevel(group, depth + width, nextWidth) << COUNT_BITS) | nextWidth));
      }
      return start;
    };
    const rootWidth = widthOf(used, 0, ROOT_BITS);
    addLevel(used, 0, rootWidth);
    this.table = Int32Array.from(entries);
    this.rootShift = 32 - rootWidth;
  }

  /** The next symbol, or -1 for bits that are no code, which only an incomplete code has. */
  decode(bits: PacketBits): number {
    const entry = this.table[bits.peekWord() >>> this.rootShift]!;
    if (entry <= 0) return this.decodeLong(bits, entry);
    bits.positionBits += entry & COUNT_MASK;
    return entry >> COUNT_BITS;
  }

  private decodeLong(bits: PacketBits, rootEntry: number): number {
    let entry = rootEntry;
    for (let width = 32 - this.rootShift; entry < 0;) {
      bits.positionBits += width;
      width = -entry & COUNT_MASK;
      entry = this.table[(-entry >> COUNT_BITS) + (bits.peekWord() >>> (32 - width))]!;
    }
    bits.positionBits += entry & COUNT_MASK;
    return entry === 0 ? -1 : entry >> COUNT_BITS;
  }
}
