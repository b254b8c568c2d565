import { toMediaError, type MediaError } from '../../foundation/errors.js';
import type { ByteStream, DataLocation, DataSource } from '../data-source.js';
import { cancelledError, WaitingReads } from '../waiting-reads.js';
import { BlockCache } from './block-cache.js';

const CACHE_BYTES = 32 * 1024 * 1024;
const MIN_READ_AHEAD_BYTES = 512 * 1024;
const MAX_READ_AHEAD_BYTES = 8 * 1024 * 1024;
/** Reading on through this much is thought cheaper than another request. */
const MAX_SKIP_BYTES = 256 * 1024;
/** For a picture and a sound that lie far apart, and an index. */
const MAX_TRANSFERS = 3;
/** A request that is unanswered for this long may be waiting for the other connections to end. */
const CROWDED_MS = 1000;

/** One download into the cache, which keeps ahead of the reads that follow it. */
interface Transfer {
  readonly download: ByteStream;
  readonly start: number;
  readonly waiting: WaitingReads;
  /** Of the next byte to arrive. */
  position: number;
  readPosition: number;
  isReceiving: boolean;
}

/** A remote file whose server starts wherever it is asked to. */
export class RangeSource implements DataSource {
  readonly seekable = true;
  /** Least recently read first. */
  private readonly transfers = new Set<Transfer>();
  private readonly cache = new BlockCache(CACHE_BYTES, (start, end) =>
    [...this.transfers].some(({ readPosition, position }) => end > readPosition && start <= position),
  );
  private maxTransfers = MAX_TRANSFERS;
  private closed = false;

  /** Takes over `first`, which starts at 0. */
  constructor(
    readonly sizeBytes: number,
    readonly location: DataLocation,
    first: ByteStream,
    private readonly server: { download(position: number): ByteStream; close(): void },
  ) {
    this.add(first, 0);
  }

  async readAt(position: number, target: Uint8Array): Promise<number> {
    for (;;) {
      if (this.closed) throw cancelledError();
      if (position >= this.sizeBytes || target.length === 0) return 0;
      const count = this.cache.read(position, target.subarray(0, this.sizeBytes - position));
      if (count > 0) {
        this.noteRead(position + count);
        return count;
      }
      await this.waitFor(position);
    }
  }

  /** Their connections go too, since the next read should not wait on one that has stalled. */
  cancelReads(): void {
    for (const transfer of this.transfers) if (!transfer.waiting.isEmpty) this.drop(transfer);
  }

  close(): Promise<void> {
    this.closed = true;
    for (const transfer of this.transfers) this.drop(transfer);
    this.server.close();
    return Promise.resolve();
  }

  private noteRead(end: number): void {
    const leading = [...this.transfers].findLast(
      ({ start, position }) =>
        start < end && end <= position && position - end <= MAX_READ_AHEAD_BYTES + MAX_SKIP_BYTES,
    );
    if (leading) this.follow(leading, end);
    for (const transfer of this.transfers) void this.receive(transfer);
  }

  private async waitFor(position: number): Promise<void> {
    const from = this.cache.fillPosition(position);
    let transfer = [...this.transfers].findLast(
      (near) => near.position <= from && from - near.position <= MAX_SKIP_BYTES,
    );
    if (!transfer) {
      this.dropIdle(this.maxTransfers - 1);
      transfer = this.add(this.server.download(from), from);
    }
    this.follow(transfer, position);
    const arrival = transfer.waiting.wait();
    void this.receive(transfer);
    const isQueued = transfer.position === transfer.start && this.transfers.size > 1;
    const timer = isQueued ? setTimeout(() => this.dropIdle((this.maxTransfers = 1)), CROWDED_MS) : undefined;
    await arrival.finally(() => clearTimeout(timer));
  }

  private add(download: ByteStream, start: number): Transfer {
    const waiting = new WaitingReads();
    const transfer = { download, start, waiting, position: start, readPosition: start, isReceiving: false };
    this.transfers.add(transfer);
    return transfer;
  }

  private follow(transfer: Transfer, readPosition: number): void {
    transfer.readPosition = readPosition;
    this.transfers.delete(transfer);
    this.transfers.add(transfer);
  }

  /** Read-ahead grows with what has been read, so that a glance at an index costs little. It yields to waiting reads. */
  private wantsMore(transfer: Transfer): boolean {
    const { waiting, start, position, readPosition } = transfer;
    if (!this.transfers.has(transfer)) return false;
    if (!waiting.isEmpty || position >= this.sizeBytes) return true;
    const aheadBytes = Math.min(MIN_READ_AHEAD_BYTES + 4 * (readPosition - start), MAX_READ_AHEAD_BYTES);
    return position - readPosition < aheadBytes && [...this.transfers].every((other) => other.waiting.isEmpty);
  }

  private async receive(transfer: Transfer): Promise<void> {
    if (transfer.isReceiving) return;
    transfer.isReceiving = true;
    try {
      while (this.wantsMore(transfer)) {
        const bytes = await transfer.download.read();
        if (bytes) this.cache.write(transfer.position, bytes);
        transfer.position += bytes?.length ?? 0;
        transfer.waiting.wake();
        if (!bytes) this.drop(transfer);
      }
    } catch (error) {
      // If no read waits, nobody hears of it: the one that needs these bytes will ask the server afresh.
      this.drop(transfer, toMediaError(error, 'io'));
    }
    transfer.isReceiving = false;
  }

  private dropIdle(keptCount: number): void {
    for (const transfer of this.transfers) {
      if (this.transfers.size > keptCount && transfer.waiting.isEmpty) this.drop(transfer);
    }
  }

  private drop(transfer: Transfer, error: MediaError = cancelledError()): void {
    this.transfers.delete(transfer);
    transfer.download.close();
    transfer.waiting.fail(error);
  }
}
