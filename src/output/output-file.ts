import { constants, open, type FileHandle } from 'node:fs/promises';
import { cannotWrite } from '../foundation/errors.js';

/** A file, FIFO or device that is written from start to end. Failures are MediaErrors that name it. */
export class OutputFile {
  private lastWrite: Promise<void> | undefined;
  private closed: Promise<void> | undefined;

  private constructor(
    private readonly path: string,
    private readonly handle: FileHandle,
    private readonly seekable: boolean,
  ) {}

  /** A file that exists keeps its contents until the first write, or until `close`. */
  static async create(path: string): Promise<OutputFile> {
    try {
      const handle = await open(path, constants.O_WRONLY | constants.O_CREAT);
      return new OutputFile(path, handle, (await handle.stat()).isFile());
    } catch (error) {
      throw cannotWrite(path, error);
    }
  }

  /** Appends, in the order of the calls. Resolves once `data` is no longer needed. After one failure all fail. */
  write(data: Uint8Array | string): Promise<void> {
    return this.enqueue(() => this.handle.writeFile(data));
  }

  /** Overwrites bytes already written, such as a header. Does nothing on a pipe. */
  patch(position: number, data: Uint8Array): Promise<void> {
    return this.enqueue(async () => this.seekable && this.handle.write(data, 0, data.length, position));
  }

  /** Rejects if any write failed. */
  close(): Promise<void> {
    return (this.closed ??= this.write('').finally(() => this.handle.close()));
  }

  private enqueue(write: () => Promise<unknown>): Promise<void> {
    const isFirst = !this.lastWrite;
    this.lastWrite = Promise.resolve(this.lastWrite).then(async () => {
      try {
        if (isFirst && this.seekable) await this.handle.truncate();
        await write();
      } catch (error) {
        throw cannotWrite(this.path, error);
      }
    });
    return this.lastWrite;
  }
}
