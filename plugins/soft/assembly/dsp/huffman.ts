import { reject } from '../host';
import { allocate, Span, spanOf } from '../span';
import { Bits } from './bits';
import { Codebook } from './codebook';

const ROOT_BITS = 10;
/** Small, so that many long codes cannot make the tables much larger than their count. */
const BRANCH_BITS = 4;
/** The low bits of an entry give the length of its code, or how many bits index the next level. */
const COUNT_BITS = 6;

// @inline
export function symbolOf(entry: i32): i32 {
  return entry >> COUNT_BITS;
}

// @inline
export function lengthOf(entry: i32): i32 {
  return entry & ((1 << COUNT_BITS) - 1);
}

/**
 * Decodes a prefix code by table. An entry is positive for a symbol, negative for the table of the next level, and
 * zero where no code begins so.
 */
@final
export class HuffmanCode {
  private root: Span<i32>;
  private rootShift: u64;

  /**
   * Code `i` is the low `lengths[i]` bits of `codes[i]`, up to 32; a length of 0 marks an unused one. It decodes to
   * `symbols[i]`, below 2^25, or else to `i`. Rejects a code that begins another.
   */
  constructor(codes: Span<i32>, lengths: Span<i32>, count: i32, symbols: Span<i32> | null) {
    let longest = 1;
    for (let index = 0; index < count; index++) longest = max(longest, lengths[index]);
    this.root = allocate<i32>(1 << min(longest, ROOT_BITS));
    this.rootShift = 64 - min(longest, ROOT_BITS);
    // Longest first, so that the code that opens a branch knows how wide that has to be.
    for (let length = longest; length > 0; length--) {
      for (let index = 0; index < count; index++) {
        if (lengths[index] !== length) continue;
        this.insert((<u64>codes[index]) << (64 - length), length, symbols ? symbols[index] : index);
      }
    }
  }

  static of(book: Codebook, symbols: Span<i32> | null): HuffmanCode {
    return new HuffmanCode(spanOf(book.codes), spanOf(book.lengths), book.codes.length, symbols);
  }

  /**
   * The entry for the code at the top of `word`. `early` need only have the same first ROOT_BITS: a loop passes what is
   * left of the word before, so that the table and the stream are read at the same time.
   */
  // @inline
  lookUp(early: u64, word: u64): i32 {
    let entry = this.root[<i32>(early >>> this.rootShift)];
    if (entry < 0) {
      let rest = word << (64 - this.rootShift);
      do {
        const width = lengthOf(-entry);
        entry = this.root[symbolOf(-entry) + <i32>(rest >>> (64 - width))];
        rest <<= width;
      } while (entry < 0);
    }
    return entry;
  }

  /** The next symbol, or -1 for bits that are no code, which only an incomplete code has. */
  // @inline
  read(): i32 {
    const word = Bits.peek();
    const entry = this.lookUp(word, word);
    Bits.position += lengthOf(entry);
    return entry === 0 ? -1 : symbolOf(entry);
  }

  private insert(code: u64, length: i32, symbol: i32): void {
    let table = this.root;
    let width = 64 - <i32>this.rootShift;
    let depth = 0;
    while (length - depth > width) {
      const slot = <i32>((code << depth) >>> (64 - width));
      depth += width;
      if (table[slot] === 0) table[slot] = this.newBranch(min(length - depth, BRANCH_BITS));
      width = lengthOf(-table[slot]);
      table = this.root.from(symbolOf(-table[slot]));
    }
    const slots = table.from(<i32>((code << depth) >>> (64 - width)));
    for (let rest = 0; rest < 1 << (depth + width - length); rest++) {
      if (slots[rest] !== 0) reject('a Huffman code is ambiguous');
      slots[rest] = (symbol << COUNT_BITS) | length;
    }
  }

  private newBranch(width: i32): i32 {
    const offset = <i32>(allocate<i32>(1 << width).addressOf(0) - this.root.addressOf(0)) / sizeof<i32>();
    return -((offset << COUNT_BITS) | width);
  }
}
