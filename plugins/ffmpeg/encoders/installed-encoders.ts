import { readCache, writeCache } from '../../../src/ffmpeg/disk-cache.js';
import type { Ffmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../../src/ffmpeg/run-ffmpeg.js';
import { MediaError } from '../../../src/foundation/errors.js';
import type { MediaFormat } from '../../../src/media/media-format.js';
import type { FfmpegEncoding, Implementation } from './encoder-table.js';

const listings = new Map<string, Promise<string[]>>();
const cacheKey = (ffmpeg: Ffmpeg): string => `encoders ${ffmpeg.fingerprint}`;

/** Those that this ffmpeg was built with, in order of preference. Rejects if there is none. */
export async function installedImplementations<Format extends MediaFormat>(
  ffmpeg: Ffmpeg,
  encoding: FfmpegEncoding<Format>,
): Promise<Implementation<Format>[]> {
  // Installing another libavcodec leaves the program as it was, so a cached "no" is checked.
  const cached = readCache(cacheKey(ffmpeg));
  const isKnown = Array.isArray(cached) && cached.includes(usualImplementation(encoding).name);
  const names = isKnown ? (cached as unknown[]) : await listEncoders(ffmpeg);
  const installed = encoding.implementations.filter(({ name }) => names.includes(name));
  if (installed.length === 0) throw noEncoder(ffmpeg, encoding);
  return installed;
}

export function noEncoder<Format extends MediaFormat>(ffmpeg: Ffmpeg, encoding: FfmpegEncoding<Format>): MediaError {
  const { remedy = 'install a full build of ffmpeg' } = encoding;
  const usual = usualImplementation(encoding);
  return new MediaError('unavailable', `${ffmpeg.path} has no ${usual.name} encoder; ${remedy}`);
}

export function describeImplementation(ffmpeg: Ffmpeg, { name, hardware }: Implementation<never>): string {
  return `ffmpeg ${ffmpeg.version}, ${name} on ${hardware ?? 'CPU'}`;
}

function usualImplementation({ implementations }: FfmpegEncoding<never>): Implementation<never> {
  return implementations.find(({ hardware }) => hardware === undefined)!;
}

function listEncoders(ffmpeg: Ffmpeg): Promise<string[]> {
  const listing =
    listings.get(ffmpeg.fingerprint) ??
    runFfmpeg(ffmpeg, ['-encoders']).then(({ output }) => {
      const names = Array.from(output.matchAll(/^ [VA][A-Z.]{5} (\w\S*)/gm), ([, name]) => name!);
      writeCache(cacheKey(ffmpeg), names);
      return names;
    });
  listings.set(ffmpeg.fingerprint, listing);
  return listing;
}
