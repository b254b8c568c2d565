import { open, stat, type FileHandle } from 'node:fs/promises';
import { resolve } from 'node:path';
import { MediaError, toMediaError } from '../foundation/errors.js';
import type { DataLocation, DataSource } from './data-source.js';

/** A regular file. */
export class FileSource implements DataSource {
  readonly seekable = true;

  private constructor(
    private readonly handle: FileHandle,
    readonly sizeBytes: number,
    readonly location: DataLocation,
  ) {}

  static async open(path: string): Promise<FileSource> {
    try {
      // Looked at before it is opened, since opening a pipe would wait for a writer.
      const stats = await stat(path);
      if (stats.isDirectory()) throw new MediaError('io', 'it is a folder; name the files in it');
      if (!stats.isFile()) throw new MediaError('io', 'it is a pipe or a device; save it to a file first');
      return new FileSource(await open(path, 'r'), stats.size, { kind: 'file', path: resolve(path) });
    } catch (error) {
      throw toMediaError(error, 'io');
    }
  }

  async readAt(position: number, target: Uint8Array): Promise<number> {
    try {
      return (await this.handle.read(target, 0, target.length, position)).bytesRead;
    } catch (error) {
      throw toMediaError(error, 'io');
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
