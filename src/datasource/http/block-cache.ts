const BLOCK_BYTES = 64 * 1024;

interface Block {
  readonly data: Uint8Array;
  /** A block fills from its start. */
  filledBytes: number;
}

/** Parts of a file, in blocks, of which those unused for longest make room for new ones. */
export class BlockCache {
  /** By index, least recently used first. */
  private readonly blocks = new Map<number, Block>();

  /** `isNeeded` spares a range that was fetched ahead and has not been read yet. */
  constructor(
    private readonly capacityBytes: number,
    private readonly isNeeded: (start: number, end: number) => boolean,
  ) {}

  /** Copies what it has from `position` on without a hole, and gives the count. */
  read(position: number, target: Uint8Array): number {
    let count = 0;
    while (count < target.length) {
      const offset = (position + count) % BLOCK_BYTES;
      const block = this.use(Math.floor((position + count) / BLOCK_BYTES));
      if (!block || offset >= block.filledBytes) break;
      const bytes = block.data.subarray(offset, Math.min(block.filledBytes, offset + target.length - count));
      target.set(bytes, count);
      count += bytes.length;
    }
    return count;
  }

  /** Where writing must begin for a `position` that is missing to become readable. */
  fillPosition(position: number): number {
    const index = Math.floor(position / BLOCK_BYTES);
    return index * BLOCK_BYTES + (this.blocks.get(index)?.filledBytes ?? 0);
  }

  write(position: number, bytes: Uint8Array): void {
    for (let count = 0; count < bytes.length;) {
      const index = Math.floor((position + count) / BLOCK_BYTES);
      const offset = (position + count) % BLOCK_BYTES;
      const piece = bytes.subarray(count, count + BLOCK_BYTES - offset);
      const block = this.use(index) ?? this.add(index);
      if (offset <= block.filledBytes) {
        block.data.set(piece, offset);
        block.filledBytes = Math.max(block.filledBytes, offset + piece.length);
      }
      count += piece.length;
    }
  }

  private use(index: number): Block | undefined {
    const block = this.blocks.get(index);
    if (block && this.blocks.delete(index)) this.blocks.set(index, block);
    return block;
  }

  private add(index: number): Block {
    const isFull = this.blocks.size * BLOCK_BYTES >= this.capacityBytes;
    const block = { data: (isFull ? this.evict() : undefined) ?? new Uint8Array(BLOCK_BYTES), filledBytes: 0 };
    this.blocks.set(index, block);
    return block;
  }

  private evict(): Uint8Array | undefined {
    for (const [index, { data }] of this.blocks) {
      if (this.isNeeded(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES)) continue;
      this.blocks.delete(index);
      return data;
    }
    return undefined;
  }
}
