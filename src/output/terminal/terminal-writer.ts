import { writeFile } from 'node:fs';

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
      const text = this.queued;
      this.queued = '';
      if (await new Promise((resolve) => writeFile(this.fd, text, resolve))) this.onBroken();
    }
    this.writing = undefined;
  }
}
