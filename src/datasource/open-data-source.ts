import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import { toMediaError } from '../foundation/errors.js';
import type { DataSource } from './data-source.js';
import { FileSource } from './file-source.js';

export interface OpenSourceOptions {
  /** Gives up an opening that is still waiting. */
  readonly signal?: AbortSignal;
}

/** Opens what a user named as an input. */
export async function openDataSource(input: string, options: OpenSourceOptions = {}): Promise<DataSource> {
  try {
    options.signal?.throwIfAborted();
    const handle = await open(input, 'r');
    return new FileSource(handle, resolve(input), (await handle.stat()).size);
  } catch (error) {
    throw toMediaError(error, 'io');
  }
}
