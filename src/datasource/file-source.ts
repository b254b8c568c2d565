import { read } from 'node:fs';
import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { toMediaError } from '../foundation/errors.js';
import { onDisk } from '../foundation/file-names.js';
import type { DataLocation, DataSource } from './data-source.js';

interface OpenFile {
  read(target: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
  close(): Promise<void>;
}

/** A regular file. */
export class FileSource implements DataSource {
  readonly seekable = true;

  private constructor(
    private readonly file: OpenFile,
    readonly sizeBytes: number,
    readonly location?: DataLocation,
  ) {}

  static async open(path: string): Promise<FileSource> {
    try {
      const handle = await open(onDisk(path), 'r');
      return new FileSource(handle, (await handle.stat()).size, { kind: 'file', path: resolve(path) });
    } catch (error) {
      throw toMediaError(error, 'io');
    }
  }

  /** A file that the shell opened, and that stays open. */
  static inherit(descriptor: number, sizeBytes: number): FileSource {
    const readFrom = promisify(read);
    const file: OpenFile = { read: (...range) => readFrom(descriptor, ...range), close: () => Promise.resolve() };
    return new FileSource(file, sizeBytes);
  }

  async readAt(position: number, target: Uint8Array): Promise<number> {
    try {
      return (await this.file.read(target, 0, target.length, position)).bytesRead;
    } catch (error) {
      throw toMediaError(error, 'io');
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
