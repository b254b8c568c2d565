import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import envPaths from 'env-paths';

function entryPath(key: string): string {
  return join(envPaths('acodec', { suffix: '' }).cache, `${createHash('sha1').update(key).digest('hex')}.json`);
}

/** Undefined for an entry that is missing or unreadable. The caller checks its shape. */
export function readCache(key: string): unknown {
  try {
    return JSON.parse(readFileSync(entryPath(key), 'utf8'));
  } catch {
    return undefined;
  }
}

export function writeCache(key: string, value: unknown): void {
  try {
    const path = entryPath(key);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, JSON.stringify(value));
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // Without a cache, the next start only asks ffmpeg again.
  }
}
