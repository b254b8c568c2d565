import { STREAM_REWIND_BYTES } from '../../src/datasource/data-source.js';

/** A DataSource over bytes in memory, which can imitate short reads, an unknown length and a pipe. */
export class MemorySource {
  readonly location = { kind: 'stream' } as const;
  readonly sizeBytes;
  seekable;
  bytesRead = 0;
  closed = false;
  private readonly maxReadBytes;
  private furthest = 0;

  constructor(
    private readonly data,
    { maxReadBytes = Infinity, knownLength = true, seekable = true } = {},
  ) {
    this.sizeBytes = knownLength ? data.length : undefined;
    this.maxReadBytes = maxReadBytes;
    this.seekable = seekable;
  }

  async readAt(position, target) {
    if (!this.seekable && position < this.furthest - STREAM_REWIND_BYTES) throw new Error('read too far back');
    const bytes = this.data.subarray(position, position + Math.min(target.length, this.maxReadBytes));
    target.set(bytes);
    this.bytesRead += bytes.length;
    this.furthest = Math.max(this.furthest, Math.min(this.data.length, position + bytes.length));
    return bytes.length;
  }

  async keepEverything() {
    this.seekable = true;
  }

  async close() {
    this.closed = true;
  }
}
