import { closeSync, constants, openSync, readSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { systemErrorCode } from '../../foundation/errors.js';
import { sleepSync } from './sleep-sync.js';
import type { TerminalInput } from './terminal-streams.js';

const CONTROLLING_TERMINAL = process.platform === 'win32' ? '\\\\.\\CONIN$' : '/dev/tty';
const EXIT_PATIENCE_MS = 500;
const RETRY_MS = 2;

/** Raw input from standard input or from the controlling terminal. With no such terminal, it stays silent. */
export class TtyInput implements TerminalInput {
  private stream: ReadStream | undefined;
  private onData: ((bytes: Uint8Array) => void) | undefined;

  constructor(private readonly source: 'stdin' | 'controlling-terminal') {}

  start(onData: (bytes: Uint8Array) => void): void {
    this.stop();
    this.stream ??= this.open();
    this.onData = onData;
    this.stream?.setRawMode(true).on('data', onData).resume();
  }

  stop(): void {
    if (!this.onData) return;
    this.stream?.off('data', this.onData).pause().setRawMode(false);
    this.onData = undefined;
    // Node stops reading a paused stream only if it is process.stdin, and any other would take the shell's input.
    if (this.source === 'stdin') return;
    this.stream?.destroy();
    this.stream = undefined;
  }

  readSync(onData: (bytes: Uint8Array) => boolean): void {
    // Windows has no read that returns at once.
    if (process.platform === 'win32') return;
    const endMs = performance.now() + EXIT_PATIENCE_MS;
    for (let bytes; (bytes = readWaiting()) && onData(bytes) && performance.now() < endMs;) {
      sleepSync(RETRY_MS);
    }
  }

  private open(): ReadStream | undefined {
    try {
      const stream = this.source === 'stdin' ? process.stdin : new ReadStream(openSync(CONTROLLING_TERMINAL, 'r+'));
      // A terminal that has gone fails reads and changes of mode, and there is nothing left to restore.
      return stream.on('error', () => undefined);
    } catch {
      return undefined;
    }
  }
}

/** What the controlling terminal has sent, without waiting for more. Undefined if it cannot be read. */
function readWaiting(): Uint8Array | undefined {
  const bytes = Buffer.alloc(1024);
  let fd: number | undefined;
  try {
    fd = openSync(CONTROLLING_TERMINAL, constants.O_RDONLY | constants.O_NONBLOCK);
    return bytes.subarray(0, readSync(fd, bytes));
  } catch (error) {
    return systemErrorCode(error) === 'EAGAIN' ? bytes.subarray(0, 0) : undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
