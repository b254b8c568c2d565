import type { FileHandle } from 'node:fs/promises';
import { toMediaError } from '../foundation/errors.js';
import type { DataLocation, DataSource } from './data-source.js';

/** A regular file. */
export class FileSource implements DataSource {
  readonly location: DataLocation;
  readonly seekable = true;

  /** Takes over `handle`. */
  constructor(
    private readonly handle: FileHandle,
    path: string,
    readonly sizeBytes: number,
  ) {
    this.location = { kind: 'file', path };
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
