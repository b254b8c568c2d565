import { u32, type ByteParts } from '../../foundation/byte-parts.js';

const BLOCK_WORDS = 16_384;

/** A growing table of 32-bit words, kept as the bytes that will be written. */
export class WordList {
  length = 0;
  private readonly blocks: Buffer[] = [];

  push(word: number): void {
    const index = this.length++ % BLOCK_WORDS;
    if (index === 0) this.blocks.push(Buffer.alloc(4 * BLOCK_WORDS));
    this.blocks.at(-1)!.writeUInt32BE(word >>> 0, 4 * index);
  }

  parts(): ByteParts {
    return this.blocks.map((block, index) => block.subarray(0, 4 * (this.length - index * BLOCK_WORDS)));
  }
}

/** A growing table of counts and values, as in stts and ctts. */
export class RunList {
  private readonly closed = new WordList();
  private count = 0;
  private value = 0;

  get rows(): number {
    return this.closed.length / 2 + Number(this.count > 0);
  }

  push(value: number): void {
    if (this.count > 0 && value !== this.value) {
      this.closed.push(this.count);
      this.closed.push(this.value);
      this.count = 0;
    }
    this.value = value;
    this.count++;
  }

  /** With the number of rows first. */
  parts(): ByteParts {
    return [u32(this.rows), ...this.closed.parts(), ...(this.count > 0 ? [u32(this.count), u32(this.value)] : [])];
  }
}
