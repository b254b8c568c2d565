import { expect } from 'vitest';
import { ffmpeg, ffprobe } from '../../support/fixtures.js';

/** Bursts of noise over a tone, so that Vorbis switches between its block sizes. */
export const bursts = (seconds, rate = 44100) =>
  `-f lavfi -i aevalsrc=0.2*sin(2000*t)+0.7*random(0)*lt(mod(t\\,0.23)\\,0.01):s=${rate}:d=${seconds}`;

export const toFrames = (sample, timeUs = sample.timeUs) =>
  Math.round((timeUs * sample.segment.format.sampleRate) / 1e6);

/** How many audio frames each packet decodes to, with nothing trimmed. */
export const decodedSizes = (path) =>
  ffprobe(path, '-flags2 +skip_manual -select_streams a:0 -show_entries frame=nb_samples').frames.map(
    (frame) => frame.nb_samples,
  );

/** Each sample starts exactly where the decoded sound before it ends. */
export function expectExactTimes(samples, path) {
  const sizes = decodedSizes(path);
  const sounding = samples.slice(-sizes.length);
  expect(sounding.slice(1).map((sample, index) => toFrames(sample) - toFrames(sounding[index]))).toEqual(
    sizes.slice(0, -1),
  );
}

/** What is left of a segment once the player has cut it. */
export function keptFrames(samples, path) {
  const sizes = decodedSizes(path);
  const first = samples.at(-sizes.length);
  const skipped = Math.max(0, toFrames(first, first.segment.startUs) - toFrames(first));
  const padding = samples.find((sample) => sample.paddingFrames)?.paddingFrames ?? 0;
  return sizes.reduce((sum, size) => sum + size) - skipped - padding;
}

export const ffmpegFrames = (path) => ffmpeg(`-i ${path} -map 0:a:0 -af pan=mono|c0=c0 -f u8 -`).length;
