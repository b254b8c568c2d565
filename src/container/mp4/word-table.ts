import type { ByteReader } from '../../foundation/byte-reader.js';
import type { Box } from './boxes.js';

const WORD_BYTES = 4;

/** Rows of big-endian 32-bit words, read where they lie in their box. */
export class WordTable {
  private constructor(
    private readonly view: DataView,
    private readonly columns: number,
    readonly rows: number,
  ) {}

  /** As many rows as are claimed, or as fit in what is left of the reader. */
  static read(reader: ByteReader, claimedRows: number, columns: number): WordTable {
    const rowBytes = columns * WORD_BYTES;
    const rows = rowBytes > 0 ? Math.min(claimedRows, Math.floor(reader.remaining / rowBytes)) : claimedRows;
    const { buffer, byteOffset, length } = reader.bytes(rows * rowBytes);
    return new WordTable(new DataView(buffer, byteOffset, length), columns, rows);
  }

  /** From a full box that holds a count and then the rows. A missing box has none. */
  static of(box: Box | undefined, columns: number): WordTable {
    const reader = box?.full().reader;
    return reader
      ? WordTable.read(reader, reader.u32(), columns)
      : new WordTable(new DataView(new ArrayBuffer(0)), columns, 0);
  }

  u32(row: number, column = 0): number {
    return this.view.getUint32((row * this.columns + column) * WORD_BYTES);
  }

  i32(row: number, column = 0): number {
    return this.u32(row, column) | 0;
  }
}
