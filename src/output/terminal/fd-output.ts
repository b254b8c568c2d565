import { constants, fstatSync, openSync, write, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { Cancel } from '../../foundation/clock.js';
import { systemErrorCode } from '../../foundation/errors.js';
import type { Size } from '../../media/media-format.js';
import { Listeners } from '../../foundation/listeners.js';
import { PolledWriter } from './polled-writer.js';
import { sleepSync } from './sleep-sync.js';
import type { CellCount, TerminalOutput } from './terminal-streams.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';
import { windowPixels } from './window-pixels.js';

const DEFAULT_SIZE: CellCount = { columns: 80, rows: 24 };
const MAX_CELLS_A_SIDE = 2000;
/** A write on the thread pool cannot be called back, so each is kept short. */
const POOL_CHUNK_BYTES = 16 * 1024;
const MIN_RETRY_MS = 1;
const MAX_RETRY_MS = 20;
const EXIT_PATIENCE_MS = 500;

interface PendingWrite {
  readonly data: Uint8Array;
  sentBytes: number;
  endBytes: number;
  readonly resolve: () => void;
}

/**
 * Writes to standard output or error without blocking the main thread, as process.stdout would on a slow terminal.
 *
 * Linux can open a terminal or pipe a second time, which gives a non-blocking descriptor that the shell does not share.
 * Elsewhere the writes block a thread of the pool instead.
 */
export class FdOutput implements TerminalOutput {
  readonly isScreen: boolean;
  failure: Error | undefined;
  private readonly tty: NodeJS.WriteStream | undefined;
  /** A descriptor whose writes return at once. */
  private readonly promptFd: number | undefined;
  private readonly pending: PendingWrite[] = [];
  private readonly failureListeners = new Listeners();
  /** Opened when the terminal is first full. Null if there is none to be had. */
  private poller: PolledWriter | null | undefined;
  /** The write whose rest the poller is sending. */
  private polled: PendingWrite | undefined;
  private lastWrite = Promise.resolve();
  private waiting = false;
  private progressAtMs = 0;

  constructor(private readonly fd: 1 | 2) {
    this.tty = isatty(fd) ? process[fd === 1 ? 'stdout' : 'stderr'] : undefined;
    // Asking a terminal that has gone for its size is an error event.
    this.tty?.on('error', (error: Error) => this.fail(error));
    this.isScreen = this.tty !== undefined && process.env.TERM !== 'dumb';
    this.promptFd = openPromptFd(fd);
  }

  get size(): CellCount {
    return {
      columns: firstCount(this.tty?.columns, process.env.COLUMNS) ?? DEFAULT_SIZE.columns,
      rows: firstCount(this.tty?.rows, process.env.LINES) ?? DEFAULT_SIZE.rows,
    };
  }

  windowPixels(): Promise<Size | undefined> {
    return windowPixels(this.fd);
  }

  onResize(listener: () => void): Cancel {
    this.tty?.on('resize', listener);
    return () => void this.tty?.off('resize', listener);
  }

  onFailure(listener: () => void): Cancel {
    return this.failureListeners.add(listener);
  }

  write(data: Uint8Array | string): Promise<void> {
    if (this.failure) return Promise.resolve();
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    if (this.pending.length === 0) this.progressAtMs = performance.now();
    this.lastWrite = new Promise((resolve) => {
      this.pending.push({ data: bytes, sentBytes: 0, endBytes: bytes.length, resolve });
    });
    if (!this.waiting) this.pump();
    return this.lastWrite;
  }

  cutShort(data: Uint8Array): void {
    for (const entry of this.pending) if (entry.data === data) entry.endBytes = 0;
    if (this.polled?.data === data) this.stopPolling();
  }

  async drain(patienceMs: number): Promise<void> {
    while (this.pending.length > 0) {
      this.notePolledProgress();
      if (this.stalledMs >= patienceMs) this.fail(new Error('it has stopped reading'));
      else await waitAtMost(MAX_RETRY_MS, this.lastWrite);
    }
  }

  drainSync(): void {
    this.stopPolling();
    this.progressAtMs = performance.now();
    for (let entry; (entry = this.nextUnsent()) && this.stalledMs < EXIT_PATIENCE_MS;) {
      if (!this.sendNow(this.promptFd ?? this.fd, entry)) sleepSync(MIN_RETRY_MS);
    }
  }

  private get stalledMs(): number {
    return performance.now() - this.progressAtMs;
  }

  private nextUnsent(): PendingWrite | undefined {
    while (this.pending[0] && this.pending[0].sentBytes >= this.pending[0].endBytes) this.pending.shift()!.resolve();
    return this.pending[0];
  }

  private readonly pump = (): void => {
    this.waiting = false;
    for (let entry; (entry = this.nextUnsent());) {
      if (this.promptFd !== undefined && this.sendNow(this.promptFd, entry)) continue;
      this.waiting = true;
      if (this.promptFd === undefined) this.sendOnPool(entry);
      else if (!this.sendByPolling(entry)) this.retryLater();
      return;
    }
  };

  /** The longer the reader has been still, the less often it is tried. */
  private retryLater(): void {
    setTimeout(this.pump, Math.min(Math.max(this.stalledMs / 4, MIN_RETRY_MS), MAX_RETRY_MS));
  }

  /** False unless all was taken. After a part the buffer is full, and to try again at once would only cost an error. */
  private sendNow(fd: number, entry: PendingWrite): boolean {
    try {
      const sentBytes = writeSync(fd, entry.data, entry.sentBytes, entry.endBytes - entry.sentBytes);
      if (sentBytes === 0) return false;
      entry.sentBytes += sentBytes;
      this.progressAtMs = performance.now();
      return entry.sentBytes === entry.endBytes;
    } catch (error) {
      if (!isFull(error)) this.fail(error as Error);
      return false;
    }
  }

  /** False if it cannot be done. */
  private sendByPolling(entry: PendingWrite): boolean {
    if (!this.tty || this.failure) return false;
    if (this.poller === undefined) this.poller = openPoller(this.fd) ?? null;
    if (!this.poller) return false;
    this.polled = entry;
    const { poller } = this;
    poller.write(entry.data.subarray(entry.sentBytes, entry.endBytes), (error) => {
      if (poller !== this.poller) return;
      if (error) return this.fail(error);
      this.notePolledProgress();
      this.polled = undefined;
      this.pump();
    });
    return true;
  }

  private notePolledProgress(): void {
    const { polled, poller } = this;
    if (!polled || !poller || polled.data.length - poller.unsentBytes === polled.sentBytes) return;
    polled.sentBytes = polled.data.length - poller.unsentBytes;
    this.progressAtMs = performance.now();
  }

  /** Takes back what the poller has not sent. */
  private stopPolling(): void {
    if (!this.polled) return;
    this.notePolledProgress();
    this.poller?.close();
    this.poller = this.polled = undefined;
    this.retryLater();
  }

  private sendOnPool(entry: PendingWrite): void {
    const chunk = entry.data.subarray(entry.sentBytes, Math.min(entry.endBytes, entry.sentBytes + POOL_CHUNK_BYTES));
    // Counted in advance, so that drainSync does not send it a second time.
    entry.sentBytes += chunk.length;
    const onDone = (error: Error | null | undefined, sentBytes = chunk.length): void => {
      entry.sentBytes -= error ? chunk.length : chunk.length - sentBytes;
      if (!error) this.progressAtMs = performance.now();
      else if (!isFull(error)) this.fail(error);
      if (error) this.retryLater();
      else this.pump();
    };
    // A Windows console takes UTF-8 only through Node's own stream.
    if (this.tty && process.platform === 'win32') this.tty.write(chunk, onDone);
    else write(this.fd, chunk, onDone);
  }

  private fail(error: Error): void {
    if (this.failure) return;
    this.failure = error;
    this.stopPolling();
    for (const entry of this.pending.splice(0)) entry.resolve();
    // Not from within a write, whose caller may be in the middle of a redraw.
    queueMicrotask(() => this.failureListeners.emit());
  }
}

function isFull(error: unknown): boolean {
  return systemErrorCode(error) === 'EAGAIN';
}

function openPromptFd(fd: number): number | undefined {
  try {
    if (fstatSync(fd).isFile()) return fd;
    if (process.platform !== 'linux') return undefined;
    return openSync(`/proc/self/fd/${fd}`, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  } catch {
    // A socket, or another user's terminal.
    return undefined;
  }
}

function openPoller(fd: number): PolledWriter | undefined {
  const ownFd = openPromptFd(fd);
  try {
    return ownFd === undefined ? undefined : PolledWriter.open(ownFd);
  } catch {
    // The terminal has just gone, as the next write will show.
    return undefined;
  }
}

/** Serial lines and new ptys report a size of 0. */
function firstCount(...candidates: (number | string | undefined)[]): number | undefined {
  const count = candidates.map(Number).find((value) => Number.isInteger(value) && value > 0);
  return count && Math.min(count, MAX_CELLS_A_SIDE);
}
