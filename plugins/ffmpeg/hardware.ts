import { builtInAccelerators, type Accelerator } from '../../src/ffmpeg/accelerators.js';
import { readCache, writeCache } from '../../src/foundation/disk-cache.js';
import type { Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import type { FfmpegCodec } from './codec-table.js';

/** Drivers come and go without the ffmpeg binary changing. */
const PROBE_VALID_MS = 7 * 24 * 60 * 60 * 1000;

const cacheKey = (ffmpeg: Ffmpeg, codec: FfmpegCodec): string =>
  `hardware ${codec.name ?? codec.mime} ${ffmpeg.fingerprint}`;

export function acceleratorsToTry(ffmpeg: Ffmpeg, codec: FfmpegCodec): Accelerator[] {
  return codec.hardware ? builtInAccelerators(ffmpeg) : [];
}

/** What the last probe found: null if none works, and undefined if a probe is due. */
export function probedAccelerator(ffmpeg: Ffmpeg, codec: FfmpegCodec): Accelerator | null | undefined {
  if (acceleratorsToTry(ffmpeg, codec).length === 0) return null;
  const { name, atMs } = (readCache(cacheKey(ffmpeg, codec)) ?? {}) as { name?: unknown; atMs?: unknown };
  if (typeof atMs !== 'number' || Date.now() - atMs > PROBE_VALID_MS) return undefined;
  return builtInAccelerators(ffmpeg).find((accelerator) => accelerator.name === name) ?? null;
}

export function rememberAccelerator(ffmpeg: Ffmpeg, codec: FfmpegCodec, accelerator: Accelerator | undefined): void {
  writeCache(cacheKey(ffmpeg, codec), { name: accelerator?.name, atMs: Date.now() });
}

export function describeBackend(ffmpeg: Ffmpeg, accelerator: Accelerator | undefined): string {
  return `ffmpeg ${ffmpeg.version}, ${accelerator?.label ?? 'CPU'}`;
}
