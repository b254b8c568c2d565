// Apart from huffman.ts, so that the tables that import it also load as plain TypeScript.

/** A prefix code as a standard prints it: for each symbol, its code and that code's length in bits. */
export class Codebook {
  codes!: StaticArray<i32>;
  lengths!: StaticArray<i32>;
}
