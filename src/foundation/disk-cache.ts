import { cachePath, readCacheFile, writeCacheFile } from './cache-folder.js';

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** Loading node:crypto would slow every start. An entry holds its key, so a clash is only a miss. */
function entryPath(key: string): string {
  const hash = Buffer.from(key).reduce((sum, byte) => Math.imul(sum ^ byte, FNV_PRIME), FNV_OFFSET) >>> 0;
  return cachePath(`${hash.toString(16)}.json`);
}

/** Undefined for an entry that is missing or unreadable. The caller checks its shape. */
export function readCache(key: string): unknown {
  try {
    const entry = JSON.parse(readCacheFile(entryPath(key))?.toString() ?? '{}') as { key?: unknown; value?: unknown };
    return entry.key === key ? entry.value : undefined;
  } catch {
    return undefined;
  }
}

export function writeCache(key: string, value: unknown): void {
  writeCacheFile(entryPath(key), JSON.stringify({ key, value }));
}
