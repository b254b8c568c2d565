import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { acodec } from '../../support/acodec.js';
import { readWhole } from '../../support/extractor-checks.js';
import { ffmpeg, fixture, scratchPath } from '../../support/fixtures.js';
import { bursts } from '../xiph/audio-checks.js';

export const encoded = (name, flags = '', seconds = 1) => fixture(name, `${bursts(seconds)} ${flags}`);
/** With no tag and no Xing header. */
export const bareMp3 = (flags = '', seconds = 1) =>
  readFileSync(encoded('bare.mp3', `${flags} -write_xing 0 -id3v2_version 0`, seconds));

export function saved(data) {
  const path = scratchPath('input');
  writeFileSync(path, data);
  return path;
}

export async function readAll(container, data, sourceOptions?) {
  const whole = await readWhole(container, data, sourceOptions);
  return { ...whole, sound: Buffer.concat(whole.samples.map((sample) => sample.data)) };
}

/** The same bytes on every run. */
export function noise(length) {
  let state = 1;
  return Buffer.alloc(length).map(() => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) >>> 24);
}

export const floats = (data) => new Float32Array(Uint8Array.from(data).buffer);
export const decoded = (path, flags = '') => floats(ffmpeg(`${flags} -i ${path} -f f32le -`));

export async function played(path, ...flags) {
  const output = scratchPath('out.wav');
  const { code, stderr } = await acodec(['play', '--untimed', '--ao', `wav:${output}`, ...flags, path]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const wav = readFileSync(output);
  return floats(wav.subarray(wav.indexOf('data') + 8));
}

/** Two MPEG audio decoders round differently, by a few millionths. */
export function expectSameSound(actual, expected, tolerance = 1e-5) {
  expect(actual.length).toBe(expected.length);
  expect(expected.some((value) => Math.abs(value) > 0.05)).toBe(true);
  expect(actual.findIndex((value, index) => !(Math.abs(value - expected[index]) <= tolerance))).toBe(-1);
}
