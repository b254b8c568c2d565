import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeError, MediaError } from '../foundation/errors.js';

/** A stream's bytes from `start` on, in a temporary file that has no name, so that no way of exiting leaves it behind. */
export class SpillFile {
  private constructor(
    private readonly handle: FileHandle,
    readonly start: number,
  ) {}

  static async create(start: number): Promise<SpillFile> {
    const path = join(tmpdir(), `acodec-${crypto.randomUUID()}`);
    const handle = await open(path, 'wx+', 0o600).catch(explain);
    await unlink(path).catch(explain);
    return new SpillFile(handle, start);
  }

  append(bytes: Uint8Array): Promise<void> {
    return this.handle.writeFile(bytes).catch(explain);
  }

  async readAt(position: number, target: Uint8Array): Promise<number> {
    return (await this.handle.read(target, 0, target.length, position - this.start).catch(explain)).bytesRead;
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

function explain(cause: unknown): never {
  const message = `cannot keep a copy of it in ${tmpdir()}: ${describeError(cause)}; set TMPDIR to another folder`;
  throw new MediaError('io', message, { cause });
}
