import { readCache, writeCache } from '../../../src/foundation/disk-cache.js';
import type { Ffmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../../src/ffmpeg/run-ffmpeg.js';

/** Drivers come and go without the ffmpeg binary changing. */
const FAILURE_VALID_MS = 24 * 60 * 60 * 1000;
/** These failures hold for every format. */
const NO_HARDWARE = /cannot load|failed to (open|initiali[sz]e)|device creation failed|MFX session|no capable devices/i;

/**
 * Whether ffmpeg encodes `input` with the very arguments of the recording; if not, why. Only a failure is remembered:
 * hardware that worked yesterday may be busy today, and that would cost a take.
 */
export async function tryHardware(
  ffmpeg: Ffmpeg,
  name: string,
  args: readonly string[],
  input: Uint8Array,
): Promise<string | undefined> {
  const anyFormatKey = `encoder trial ${ffmpeg.fingerprint} ${name}`;
  const formatKey = `${anyFormatKey} ${args.join(' ')}`;
  const known = knownFailure(anyFormatKey) ?? knownFailure(formatKey);
  if (known !== undefined) return known;
  const { output, failure: exit } = await runFfmpeg(ffmpeg, [...args, '-f', 'framecrc', 'pipe:1'], input);
  const failure = exit ?? (/^0,/m.test(output) ? undefined : 'it gave no packet');
  if (failure !== undefined)
    writeCache(NO_HARDWARE.test(failure) ? anyFormatKey : formatKey, { failure, atMs: Date.now() });
  return failure;
}

function knownFailure(key: string): string | undefined {
  const { failure, atMs } = (readCache(key) ?? {}) as { failure?: unknown; atMs?: unknown };
  const isFresh = typeof atMs === 'number' && Date.now() - atMs < FAILURE_VALID_MS;
  return isFresh && typeof failure === 'string' ? failure : undefined;
}
