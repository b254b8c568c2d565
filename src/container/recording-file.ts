import type { FileHandle } from 'node:fs/promises';
import type { SourceReader } from '../datasource/source-reader.js';
import { totalBytes, type ByteParts } from '../foundation/byte-parts.js';
import { MediaError, systemErrorCode, toMediaError } from '../foundation/errors.js';

/** With an append every 400 ms, the disk is about two seconds behind. */
const APPENDS_PER_SYNC = 5;
const COPY_BYTES = 4 * 1024 * 1024;
/** What file systems and devices that cannot sync answer. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS'];

/** A file that grows by whole pieces, and reaches the disk in the background. Failures are `io` MediaErrors. */
export class RecordingFile {
  /** Up to the end of the last piece that was written whole. */
  sizeBytes = 0;
  private unsyncedAppends = 0;
  private syncing: Promise<void> | undefined;
  private syncFailure: MediaError | undefined;

  constructor(private readonly handle: FileHandle) {}

  /** Hands a new file to `start`, and closes it if that fails. */
  static async begin<Writer>(handle: FileHandle, start: (file: RecordingFile) => Promise<Writer>): Promise<Writer> {
    try {
      return await start(new RecordingFile(handle));
    } catch (error) {
      await handle.close().catch(() => undefined);
      throw toMediaError(error);
    }
  }

  /** `commit` makes the piece count for readers. If it fails, or the write does, the piece is taken off again. */
  async append(parts: ByteParts, commit?: () => Promise<void>): Promise<void> {
    if (this.syncFailure) throw this.syncFailure;
    try {
      await this.write(this.sizeBytes, parts);
      await commit?.();
    } catch (error) {
      await this.truncate(this.sizeBytes).catch(() => undefined);
      throw error;
    }
    this.sizeBytes += totalBytes(parts);
    if (++this.unsyncedAppends >= APPENDS_PER_SYNC) this.syncInBackground();
  }

  async appendFrom(reader: SourceReader, start: number, end: number): Promise<void> {
    for (let position = start; position < end; position += COPY_BYTES) {
      const length = Math.min(COPY_BYTES, end - position);
      const data = await reader.read(position, length);
      if (data.length < length) throw new MediaError('io', 'it became shorter while it was being read');
      await this.append([data]);
    }
  }

  async write(position: number, parts: ByteParts): Promise<void> {
    for (let rest = skipBytes(parts, 0); rest.length > 0;) {
      const { bytesWritten } = await asIo(this.handle.writev(rest, position));
      if (bytesWritten === 0) throw new MediaError('io', 'the disk takes no more data');
      position += bytesWritten;
      rest = skipBytes(rest, bytesWritten);
    }
  }

  /** Replaces padding, whose header takes `headerBytes`. That goes last, so a reader sees all of `parts` or none. */
  async fillPadding(position: number, parts: ByteParts, headerBytes: number): Promise<void> {
    const data = Buffer.concat(parts);
    await this.write(position + headerBytes, [data.subarray(headerBytes)]);
    await this.write(position, [data.subarray(0, headerBytes)]);
  }

  async truncate(sizeBytes: number): Promise<void> {
    await asIo(this.handle.truncate(sizeBytes));
    this.sizeBytes = sizeBytes;
  }

  /** Resolves once all that was written is on the disk. */
  async sync(): Promise<void> {
    await this.syncing;
    this.syncInBackground();
    await this.syncing;
    if (this.syncFailure) throw this.syncFailure;
  }

  async close(): Promise<void> {
    try {
      await this.sync();
    } finally {
      await asIo(this.handle.close());
    }
  }

  private syncInBackground(): void {
    if (this.syncing) return;
    this.unsyncedAppends = 0;
    this.syncing = this.handle
      .datasync()
      .catch((error: unknown) => {
        if (!CANNOT_SYNC.includes(systemErrorCode(error) ?? '')) this.syncFailure ??= toMediaError(error, 'io');
      })
      .finally(() => (this.syncing = undefined));
  }
}

function asIo<Result>(call: Promise<Result>): Promise<Result> {
  return call.catch((error: unknown) => Promise.reject(toMediaError(error, 'io')));
}

/** Leaves out empty parts too. */
function skipBytes(parts: ByteParts, count: number): Uint8Array[] {
  return parts.flatMap((part) => {
    const rest = count > 0 ? part.subarray(count) : part;
    count -= part.length;
    return rest.length > 0 ? [rest] : [];
  });
}
