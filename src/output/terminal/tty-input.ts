import { openSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import type { TerminalInput } from './terminal-streams.js';

const CONTROLLING_TERMINAL = process.platform === 'win32' ? '\\\\.\\CONIN$' : '/dev/tty';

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
