import { MediaError, toMediaError } from '../foundation/errors.js';
import { ByteRing } from './byte-ring.js';
import { STREAM_REWIND_BYTES, type ByteStream, type DataLocation, type DataSource } from './data-source.js';
import type { SpillFile } from './spill-file.js';
import { cancelledError, WaitingReads } from './waiting-reads.js';

const READ_AHEAD_BYTES = 8 * 1024 * 1024;

/** A pipe, or a download that cannot jump: a window in memory that moves forward with the reads. */
export class StreamSource implements DataSource {
  seekable = false;
  sizeBytes: number | undefined;
  private readonly ring = new ByteRing(STREAM_REWIND_BYTES + READ_AHEAD_BYTES);
  private readonly waiting = new WaitingReads();
  private spill: Promise<SpillFile> | undefined;
  private furthestPosition = 0;
  /** Received, but not yet in the ring. */
  private held: Uint8Array = new Uint8Array(0);
  private filling = false;
  /** Reported only to reads beyond what did arrive. */
  private failure: MediaError | undefined;
  private ended = false;
  private closed = false;

  /** Takes over `stream`. */
  constructor(
    private readonly stream: ByteStream,
    sizeBytes?: number,
    readonly location?: DataLocation,
  ) {
    this.sizeBytes = sizeBytes;
  }

  async readAt(position: number, target: Uint8Array): Promise<number> {
    for (;;) {
      if (this.closed) throw cancelledError();
      if (position >= (this.sizeBytes ?? Infinity)) return 0;
      if (position < this.ring.start) return this.readSpilled(position, target);
      this.furthestPosition = Math.max(this.furthestPosition, position);
      void this.fill();
      if (position < this.ring.end) {
        const bytes = this.ring.view(position, target.length);
        target.set(bytes);
        return bytes.length;
      }
      if (this.failure) throw this.failure;
      await this.waiting.wait();
    }
  }

  async keepEverything(): Promise<void> {
    if (this.closed) throw cancelledError();
    await (this.spill ??= this.startSpilling());
    this.seekable = true;
  }

  cancelReads(): void {
    this.waiting.fail(cancelledError());
  }

  async close(): Promise<void> {
    this.closed = true;
    this.cancelReads();
    this.stream.close();
    await (await this.spill?.catch(() => undefined))?.close();
  }

  private get roomBytes(): number {
    return this.furthestPosition + READ_AHEAD_BYTES - this.ring.end;
  }

  private async fill(): Promise<void> {
    if (this.filling || this.ended) return;
    this.filling = true;
    try {
      while (this.roomBytes > 0 && !this.closed) {
        const chunk = this.held.length > 0 ? this.held : await this.stream.read();
        if (!chunk) return this.finish();
        const bytes = chunk.subarray(0, Math.min(this.roomBytes, READ_AHEAD_BYTES));
        this.held = chunk.subarray(bytes.length);
        // This also keeps the ring still while it is being copied to the file.
        if (this.spill) await (await this.spill).append(bytes);
        this.ring.append(bytes);
        this.waiting.wake();
      }
    } catch (error) {
      this.finish(toMediaError(error, 'io'));
    } finally {
      this.filling = false;
    }
  }

  private finish(failure?: MediaError): void {
    this.ended = true;
    this.failure = failure;
    if (!failure) this.sizeBytes = this.ring.end;
    this.waiting.wake();
  }

  private async startSpilling(): Promise<SpillFile> {
    const { SpillFile } = await import('./spill-file.js');
    const file = await SpillFile.create(this.ring.start);
    try {
      for (let position = this.ring.start; position < this.ring.end;) {
        const bytes = this.ring.view(position);
        await file.append(bytes);
        position += bytes.length;
      }
      return file;
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  private async readSpilled(position: number, target: Uint8Array): Promise<number> {
    const file = await this.spill;
    if (file && position >= file.start) return file.readAt(position, target);
    throw new MediaError('io', 'it needs to go further back than a stream can; save it to a file first');
  }
}
