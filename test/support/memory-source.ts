/** A DataSource over bytes in memory, which can imitate short reads, an unknown length and a pipe. */
export class MemorySource {
  readonly sizeBytes;
  seekable;
  bytesRead = 0;
  closed = false;
  private readonly maxReadBytes;

  constructor(
    private readonly data,
    { maxReadBytes = Infinity, knownLength = true, seekable = true } = {},
  ) {
    this.sizeBytes = knownLength ? data.length : undefined;
    this.maxReadBytes = maxReadBytes;
    this.seekable = seekable;
  }

  async readAt(position, target) {
    const bytes = this.data.subarray(position, position + Math.min(target.length, this.maxReadBytes));
    target.set(bytes);
    this.bytesRead += bytes.length;
    return bytes.length;
  }

  async close() {
    this.closed = true;
  }
}
