import { write } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { systemErrorCode } from '../../foundation/errors.js';

const writeSome = promisify(write);
const RETRY_MS = 5;

/** Writes to a descriptor from the thread pool: process.stdout would stop sound and keys while a terminal is slow. */
export class TerminalWriter {
  private queued = '';
  private writing: Promise<void> | undefined;

  /** `onBroken` is called when nobody reads any more. */
  constructor(
    private readonly fd: number,
    private readonly onBroken: () => void,
  ) {}

  write(text: string): void {
    this.queued += text;
    if (this.queued) this.writing ??= this.writeQueued();
  }

  async whenIdle(): Promise<void> {
    await this.writing;
  }

  private async writeQueued(): Promise<void> {
    while (this.queued) {
      const bytes = Buffer.from(this.queued);
      this.queued = '';
      await this.writeAll(bytes).catch(this.onBroken);
    }
    this.writing = undefined;
  }

  private async writeAll(bytes: Buffer): Promise<void> {
    for (let offset = 0; offset < bytes.length;) {
      try {
        offset += (await writeSome(this.fd, bytes, offset)).bytesWritten;
      } catch (error) {
        // Whoever shares the descriptor may have made it non-blocking.
        if (systemErrorCode(error) !== 'EAGAIN') throw error;
        await sleep(RETRY_MS);
      }
    }
  }
}
