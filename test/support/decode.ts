import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { acodec } from './acodec.js';
import { ffmpeg, passthrough, scratchPath } from './fixtures.js';

/** Plays untimed into files, and reads them back. */
export async function decode(path, ...flags) {
  const [md5, sound] = [scratchPath('frames.md5'), scratchPath('sound.wav')];
  const { code, stderr } = await acodec([
    'play',
    '--untimed',
    '--vo',
    `md5:${md5}`,
    '--ao',
    `wav:${sound}`,
    ...flags,
    path,
  ]);
  const frames = readFileSync(md5, 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split(' '));
  const bytes = readFileSync(sound);
  return {
    code,
    stderr,
    frames,
    hashes: frames.map(([, , hash]) => hash),
    bytes,
    pcm: bytes.subarray(bytes.indexOf('data') + 8),
  };
}

export const frameHashes = (path) =>
  ffmpeg(['-noautorotate', '-i', path, ...`-an -noautoscale ${passthrough()} -f framemd5 -`.split(' ')])
    .toString()
    .match(/\w{32}$/gm);
export const referencePcm = (path) => ffmpeg(['-i', path, '-f', 'f32le', '-']);
export const floats = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);

export function expectSameSound(pcm, reference, tolerance = 1e-6) {
  const expected = floats(reference);
  expect(pcm.length).toBe(reference.length);
  expect(
    floats(pcm).reduce((worst, sample, index) => Math.max(worst, Math.abs(sample - expected[index])), 0),
  ).toBeLessThan(tolerance);
}
