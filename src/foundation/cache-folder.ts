import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import envPaths from 'env-paths';

/** A place in the user's cache folder. What is kept there only ever saves time. */
export function cachePath(...segments: readonly string[]): string {
  return join(envPaths('acodec', { suffix: '' }).cache, ...segments);
}

/** Undefined if it cannot be read, or is another user's, as under sudo: what it holds can decide which code runs. */
export function readCacheFile(path: string): Buffer | undefined {
  // A relative HOME would have it come from the working folder.
  if (!isAbsolute(path)) return undefined;
  try {
    const { uid } = statSync(path);
    return uid === (process.geteuid?.() ?? uid) ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Another process sees all of the file or none of it. A failure is ignored. */
export function writeCacheFile(path: string, data: string | Uint8Array): void {
  if (!isAbsolute(path)) return;
  try {
    makeFolder(dirname(path));
    writeFileSync(`${path}.${process.pid}`, data, { mode: 0o600 });
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // The next start only does the work again.
  }
}

/** Node's own recursive mkdir never returns where a folder that exists refuses children with ENOENT, as /proc does. */
function makeFolder(path: string): void {
  if (existsSync(path)) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  mkdirSync(path);
}
