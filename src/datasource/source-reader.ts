import type { DataSource } from './data-source.js';

const WINDOW_BYTES = 256 * 1024;
/** Enough for the tracks of a file that is not interleaved to keep a window each. */
const WINDOW_COUNT = 4;

interface Window {
  readonly position: number;
  readonly data: Uint8Array;
}

/** Turns the short reads of a DataSource into whole ones, and serves small neighbouring reads from memory. */
export class SourceReader {
  /** Most recently used first. */
  private readonly windows: Window[] = [];

  constructor(readonly source: DataSource) {}

  /**
   * Gives `length` bytes, or fewer only where the source ends. They are never overwritten, and must not be changed.
   * Memory grows with the bytes that really arrive, so a forged length allocates nothing.
   */
  async read(position: number, length: number): Promise<Uint8Array> {
    const cached = this.peek(position, length);
    if (cached) return cached;
    if (!Number.isSafeInteger(position) || position < 0) return new Uint8Array(0);
    const data = await this.fill(position, length);
    this.windows.unshift({ position, data });
    this.windows.length = Math.min(this.windows.length, WINDOW_COUNT);
    return data.subarray(0, length);
  }

  /** The same bytes as `read` without waiting, if they are all in memory. */
  peek(position: number, length: number): Uint8Array | undefined {
    for (let index = 0; index < this.windows.length; index++) {
      const window = this.windows[index]!;
      const offset = position - window.position;
      if (offset < 0 || offset + length > window.data.length) continue;
      if (index > 0) this.windows.unshift(...this.windows.splice(index, 1));
      return window.data.subarray(offset, offset + length);
    }
    return undefined;
  }

  private async fill(position: number, length: number): Promise<Uint8Array> {
    const availableBytes = (this.source.sizeBytes ?? 0) - position;
    let data = new Uint8Array(Math.max(WINDOW_BYTES, Math.min(length, availableBytes)));
    let filled = 0;
    while (filled < length) {
      if (filled === data.length) {
        const grown = new Uint8Array(Math.min(length, filled * 2));
        grown.set(data);
        data = grown;
      }
      const count = await this.source.readAt(position + filled, data.subarray(filled));
      if (count === 0) break;
      filled += count;
    }
    // A pipe gives little at a time; a queued sample must not keep a whole unused window alive.
    return filled < data.length / 2 ? data.slice(0, filled) : data.subarray(0, filled);
  }
}
