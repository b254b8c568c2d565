import { openSync, writeSync } from 'node:fs';

const BATCH_BYTES = 64 * 1024;
/** Nothing waits for longer than this. */
const BATCH_MS = 100;
const MAX_NUMBER_BYTES = 32;
const DIGIT_ZERO = 0x30;

/** A file that takes many small pieces for few system calls, and makes no garbage of bytes and whole numbers. */
export class BatchedFile {
  private readonly descriptor: number;
  private readonly batch = Buffer.allocUnsafe(BATCH_BYTES);
  private usedBytes = 0;
  private readonly timer = setTimeout(() => this.flush(), BATCH_MS).unref();
  private hasFailed = false;

  /** Throws if it cannot be created. After the first failure to write, which `onError` hears of, the rest is dropped. */
  constructor(
    path: string,
    private readonly onError: (error: unknown) => void,
  ) {
    this.descriptor = openSync(path, 'w');
  }

  write(text: string): void {
    this.writeBytes(Buffer.from(text));
  }

  writeBytes(bytes: Uint8Array): void {
    this.makeRoom(bytes.length);
    if (bytes.length > BATCH_BYTES) return this.send(bytes);
    this.batch.set(bytes, this.usedBytes);
    this.usedBytes += bytes.length;
  }

  /** As JSON has it. */
  writeNumber(value: number): void {
    if (value < 0 || !Number.isSafeInteger(value)) return this.write(JSON.stringify(value));
    this.makeRoom(MAX_NUMBER_BYTES);
    let end = this.usedBytes + 1;
    for (let limit = 10; limit <= value; limit *= 10) end++;
    for (let at = end - 1, rest = value; at >= this.usedBytes; at--) {
      const tens = Math.floor(rest / 10);
      this.batch[at] = DIGIT_ZERO + (rest - tens * 10);
      rest = tens;
    }
    this.usedBytes = end;
  }

  flush(): void {
    const bytes = this.batch.subarray(0, this.usedBytes);
    this.usedBytes = 0;
    this.send(bytes);
  }

  private makeRoom(sizeBytes: number): void {
    if (this.usedBytes + sizeBytes > BATCH_BYTES) this.flush();
    if (this.usedBytes === 0) this.timer.refresh();
  }

  private send(bytes: Uint8Array): void {
    try {
      for (let sent = 0; sent < bytes.length && !this.hasFailed;) sent += writeSync(this.descriptor, bytes, sent);
    } catch (error) {
      this.hasFailed = true;
      this.onError(error);
    }
  }
}
