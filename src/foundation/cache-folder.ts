import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import envPaths from 'env-paths';

/** A place in the user's cache folder. What is kept there only ever saves time. */
export function cachePath(...segments: readonly string[]): string {
  return join(envPaths('acodec', { suffix: '' }).cache, ...segments);
}

/** Another process sees all of the file or none of it. A failure is ignored. */
export function writeCacheFile(path: string, data: string | Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, data, { mode: 0o600 });
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // The next start only does the work again.
  }
}
