import { readCache, writeCache } from '../../../src/foundation/disk-cache.js';
import type { Ffmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import { MediaError } from '../../../src/foundation/errors.js';
import type { MediaFormat } from '../../../src/media/media-format.js';
import type { FfmpegEncoding, Implementation } from './encoder-table.js';

const listings = new Map<string, Promise<unknown[]>>();

/** Those that this ffmpeg was built with, in order of preference. Rejects if there is none. */
export async function installedImplementations<Format extends MediaFormat>(
  ffmpeg: Ffmpeg,
  encoding: FfmpegEncoding<Format>,
): Promise<Implementation<Format>[]> {
  const names = await listEncoders(ffmpeg);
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

function listEncoders(ffmpeg: Ffmpeg): Promise<unknown[]> {
  const listing = listings.get(ffmpeg.fingerprint) ?? readListing(ffmpeg);
  listings.set(ffmpeg.fingerprint, listing);
  return listing;
}

async function readListing(ffmpeg: Ffmpeg): Promise<unknown[]> {
  const key = `encoders ${ffmpeg.fingerprint}`;
  const cached = readCache(key);
  if (Array.isArray(cached)) return cached as unknown[];
  const { runFfmpeg } = await import('../../../src/ffmpeg/run-ffmpeg.js');
  const { output, failure } = await runFfmpeg(ffmpeg, ['-encoders']);
  const names = Array.from(output.matchAll(/^ [VA][A-Z.]{5} (\w\S*)/gm), ([, name]) => name!);
  if (failure === undefined) writeCache(key, names);
  return names;
}
