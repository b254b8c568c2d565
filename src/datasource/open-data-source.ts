import { constants, fstatSync, openSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { isatty } from 'node:tty';
import { MediaError, toMediaError } from '../foundation/errors.js';
import { onDisk } from '../foundation/file-names.js';
import type { DataSource } from './data-source.js';
import { FileSource } from './file-source.js';
import type { HttpPatience } from './http/http-patience.js';
import { resolveInput, STDIN_DESCRIPTOR } from './input-name.js';
import { pipeStream } from './pipe-stream.js';
import { StreamSource } from './stream-source.js';

export interface OpenDataSourceOptions {
  /** Gives up the wait for a server. Once the source is open, `close` does that. */
  readonly signal?: AbortSignal;
  readonly patience?: HttpPatience;
}

/** Opens a path, a URL, or `-` for standard input. A pipe opens at once; it is the first read that waits for a writer. */
export async function openDataSource(input: string, options: OpenDataSourceOptions = {}): Promise<DataSource> {
  try {
    options.signal?.throwIfAborted();
    const target = resolveInput(input);
    switch (target.kind) {
      case 'path':
        return await openPath(target.path);
      case 'descriptor':
        return openDescriptor(target.descriptor);
      case 'http':
        return await (await import('./http/open-http.js')).openHttp(target.url, options.patience, options.signal);
      case 'refused':
        throw target.error;
    }
  } catch (error) {
    throw toMediaError(error, 'io');
  }
}

async function openPath(path: string): Promise<DataSource> {
  const stats = await stat(onDisk(path));
  if (stats.isFile()) return FileSource.open(path);
  if (!stats.isFIFO()) throw notReadable(stats.isDirectory());
  // An open that waited for the writer would hold a thread, and the process could not exit until one came.
  return new StreamSource(pipeStream(openSync(onDisk(path), constants.O_RDONLY | constants.O_NONBLOCK)));
}

function openDescriptor(descriptor: number): DataSource {
  if (isatty(descriptor)) throw new MediaError('io', 'it is a terminal; pipe or redirect media into acodec');
  const stats = fstatSync(descriptor);
  if (stats.isFile()) return FileSource.inherit(descriptor, stats.size);
  // Windows does not tell a pipe on standard input from a device.
  const isPipe = stats.isFIFO() || stats.isSocket() || (descriptor === STDIN_DESCRIPTOR && !stats.isDirectory());
  if (!isPipe) throw notReadable(stats.isDirectory());
  return new StreamSource(pipeStream(descriptor));
}

function notReadable(isFolder: boolean): MediaError {
  const message = isFolder
    ? 'it is a folder; name the files in it'
    : 'it is a device or a socket, not a file or a pipe';
  return new MediaError('io', message);
}
