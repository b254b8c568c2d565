import { closeSync } from 'node:fs';
import { WriteStream } from 'node:tty';

/** What Node keeps of libuv's stream. It is not public, so its presence is checked. */
interface StreamHandle {
  readonly fd: number;
  readonly writeQueueSize: number;
  setBlocking(isBlocking: boolean): number;
}

/**
 * Has libuv write to a terminal each time it has room, with no thread and no blocking. A pty holds only about 12 KB, so
 * to try again by a timer would allow no more than 10 MB a second.
 */
export class PolledWriter {
  private constructor(
    private readonly stream: WriteStream,
    private readonly handle: StreamHandle,
  ) {}

  /** Takes over `fd`, which no one else may share. Undefined if libuv would block on it. */
  static open(fd: number): PolledWriter | undefined {
    const stream = new WriteStream(fd);
    // The callback of the write is told too.
    stream.on('error', () => undefined);
    const handle = (stream as { _handle?: Partial<StreamHandle> })._handle;
    // libuv polls only a terminal that it could open again by name, which leaves the first descriptor to its owner.
    if (handle?.fd !== fd) closeSync(fd);
    if (handle?.fd !== fd && handle?.writeQueueSize === 0 && handle.setBlocking?.(false) === 0) {
      return new PolledWriter(stream, handle as StreamHandle);
    }
    stream.destroy();
    return undefined;
  }

  /** Of the write that is under way. */
  get unsentBytes(): number {
    return this.handle.writeQueueSize;
  }

  /** One at a time. */
  write(data: Uint8Array, onDone: (error?: Error | null) => void): void {
    this.stream.write(data, onDone);
  }

  /** Drops what is unsent. `onDone` may still be called. */
  close(): void {
    this.stream.destroy();
  }
}
