export const BLOCK_SIDE = 8;
export const BLOCK_SAMPLES = BLOCK_SIDE * BLOCK_SIDE;
export const END_OF_BLOCK = 0x00;
export const SIXTEEN_ZEROS = 0xf0;
const MAX_AC_BITS = 10;

export interface HuffmanTable {
  /** As a DHT segment holds it: how many codes have each length, and then the symbols in order of their codes. */
  readonly definition: readonly number[];
  /** By symbol. */
  readonly codes: Uint16Array;
  readonly lengths: Uint8Array;
}

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const diagonalOf = (index: number): number => Math.floor(index / BLOCK_SIDE) + (index % BLOCK_SIDE);

/** The positions in a block, in the order of coding. */
export const ZIGZAG = Uint8Array.from(
  range(BLOCK_SAMPLES).sort((a, b) => diagonalOf(a) - diagonalOf(b) || (diagonalOf(a) % 2 === 1 ? a - b : b - a)),
);

/** In the order of coding. The steps grow with the frequency, about as those of the usual quality 85 do. */
export const QUANTIZER_STEPS = Array.from(ZIGZAG, (index) => 4 + 2 * diagonalOf(index));

/** T.81's tables K.3 and K.5. They are meant for luma, and serve chroma nearly as well. */
export const DC_TABLE = huffmanTable([0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0], range(12));
const COMMON_AC_SYMBOLS = [
  ...Buffer.from('01020300041105122131410613516107227114328191a1082342b1c11552d1f02433627282', 'hex'),
];
const RARE_AC_SYMBOLS = range(256).filter(
  (symbol) => symbol % 16 >= 1 && symbol % 16 <= MAX_AC_BITS && !COMMON_AC_SYMBOLS.includes(symbol),
);
export const AC_TABLE = huffmanTable(
  [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
  [...COMMON_AC_SYMBOLS, ...RARE_AC_SYMBOLS],
);

function huffmanTable(counts: readonly number[], symbols: readonly number[]): HuffmanTable {
  const table = { definition: [...counts, ...symbols], codes: new Uint16Array(256), lengths: new Uint8Array(256) };
  for (let length = 1, code = 0, next = 0; length <= counts.length; length++, code *= 2) {
    for (const symbol of symbols.slice(next, (next += counts[length - 1]!))) {
      table.codes[symbol] = code++;
      table.lengths[symbol] = length;
    }
  }
  return table;
}
