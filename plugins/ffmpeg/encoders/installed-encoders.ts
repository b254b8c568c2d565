import type { Ffmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../../src/ffmpeg/run-ffmpeg.js';
import { MediaError } from '../../../src/foundation/errors.js';
import type { MediaFormat } from '../../../src/media/media-format.js';
import type { FfmpegEncoding, Implementation } from './encoder-table.js';

const listings = new Map<string, Promise<string[]>>();

/** Those that this ffmpeg was built with, in order of preference. Rejects if there is none. */
export async function installedImplementations<Format extends MediaFormat>(
  ffmpeg: Ffmpeg,
  encoding: FfmpegEncoding<Format>,
): Promise<Implementation<Format>[]> {
  const listing = listings.get(ffmpeg.fingerprint) ?? listEncoders(ffmpeg);
  listings.set(ffmpeg.fingerprint, listing);
  const names = await listing;
  const installed = encoding.implementations.filter(({ name }) => names.includes(name));
  if (installed.length === 0) throw noEncoder(ffmpeg, encoding);
  return installed;
}

export function noEncoder<Format extends MediaFormat>(
  ffmpeg: Ffmpeg,
  { implementations, remedy = 'install a full build of ffmpeg' }: FfmpegEncoding<Format>,
): MediaError {
  const usual = implementations.find(({ hardware }) => hardware === undefined)!;
  return new MediaError('unavailable', `${ffmpeg.path} has no ${usual.name} encoder; ${remedy}`);
}

/** Not kept on disk: installing another libavcodec changes the answer and leaves the program as it was. */
async function listEncoders(ffmpeg: Ffmpeg): Promise<string[]> {
  const { output } = await runFfmpeg(ffmpeg, ['-encoders']);
  return Array.from(output.matchAll(/^ [VA][A-Z.]{5} (\w\S*)/gm), ([, name]) => name!);
}

export function describeImplementation(ffmpeg: Ffmpeg, { name, hardware }: Implementation<never>): string {
  return `ffmpeg ${ffmpeg.version}, ${name} on ${hardware ?? 'CPU'}`;
}
