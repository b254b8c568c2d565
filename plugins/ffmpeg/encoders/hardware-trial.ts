import { readCache, writeCache } from '../../../src/ffmpeg/disk-cache.js';
import type { Ffmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../../src/ffmpeg/run-ffmpeg.js';

/** Drivers come and go without the ffmpeg binary changing. */
const FAILURE_VALID_MS = 24 * 60 * 60 * 1000;

/**
 * Whether ffmpeg encodes `input` with the very arguments of the recording; if not, why. Only a failure is remembered:
 * hardware that worked yesterday may be busy today, and that would cost a take.
 */
export async function tryHardware(
  ffmpeg: Ffmpeg,
  args: readonly string[],
  input: Uint8Array,
): Promise<string | undefined> {
  const key = `encoder trial ${ffmpeg.fingerprint} ${args.join(' ')}`;
  const known = (readCache(key) ?? {}) as { failure?: unknown; atMs?: unknown };
  const isFresh = typeof known.atMs === 'number' && Date.now() - known.atMs < FAILURE_VALID_MS;
  if (isFresh && typeof known.failure === 'string') return known.failure;
  const { output, failure: exit } = await runFfmpeg(ffmpeg, [...args, '-f', 'framecrc', 'pipe:1'], input);
  const failure = exit ?? (/^0,/m.test(output) ? undefined : 'it gave no packet');
  if (failure !== undefined) writeCache(key, { failure, atMs: Date.now() });
  return failure;
}
