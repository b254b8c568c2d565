import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { PcmOutput } from '../../../plugins/soft/pcm-output.js';
import { MediaError } from '../../../src/foundation/errors.js';
import { extract } from '../../container/writers/takes.js';
import { expectSameSound, floats } from '../../support/decode.js';
import { fixture } from '../../support/fixtures.js';
import { seededNumbers } from './seeded.js';

/** Tones with sharp attacks over some noise, different in each channel. */
export function plucks(channelCount, rate = 44_100, seconds = 0.6) {
  const channels = Array.from(
    { length: channelCount },
    (_, index) => `0.5*exp(-20*mod(t,0.15))*sin(2*PI*${220 + 70 * index}*t)+0.2*sin(900*t)+0.004*random(0)`,
  );
  return fixture('plucks.wav', `-f lavfi -i aevalsrc='${channels.join('|')}':s=${rate}:d=${seconds} -c:a pcm_f32le`);
}

export async function readPackets(path) {
  const { extractor, tracks } = await extract(readFileSync(path));
  return { format: extractor.tracks[0].format, packets: tracks[0].map(({ data }) => data) };
}

/** Drives a codec as its component does. */
export function decodePackets(createCodec, { format, packets }) {
  const codec = createCodec(format);
  const output = new PcmOutput();
  let concealed = 0;
  const parts = packets.map((packet) => {
    output.clear();
    try {
      // As in an input buffer, something stale follows it.
      codec.decode({ data: Buffer.concat([packet, packets[0]]), sizeBytes: packet.length }, output);
    } catch (error) {
      if (error.kind !== 'malformed') throw error;
      concealed++;
      codec.conceal?.(output);
    }
    return Buffer.from(output.samples.slice().buffer);
  });
  return { parts, pcm: Buffer.concat(parts), concealed, format: output.format };
}

/** `result` is that of `decodePackets`. Nothing may be concealed, and two silences do not count as equal. */
export function expectDecodedAs({ pcm, concealed }, reference, tolerance) {
  expect([concealed, floats(reference).some((sample) => Math.abs(sample) > 0.05)]).toEqual([0, true]);
  expectSameSound(pcm, reference, tolerance);
}

/** Damages packets and, in every other run, the configuration. Only a refusal of the latter may be thrown. */
export function expectToSurviveDamage(createCodec, { format, packets }, runs = 60) {
  const below = seededNumbers(1);
  const damage = (data) => {
    const copy = Uint8Array.from(data.subarray(0, below(4) === 0 ? 1 + below(data.length) : undefined));
    for (let left = 1 + below(3); left > 0; left--) copy[below(below(2) ? copy.length : 12)] = below(256);
    return copy;
  };
  let decodedBytes = 0;
  for (let run = 0; run < runs; run++) {
    const forged =
      run % 2 === 1 && format.codecConfig ? { ...format, codecConfig: damage(format.codecConfig) } : format;
    let codec;
    try {
      codec = createCodec(forged);
    } catch (error) {
      if (forged === format || !(error instanceof MediaError)) throw error;
      continue;
    }
    const { pcm } = decodePackets(() => codec, { format, packets: packets.slice(0, 8).map(damage) });
    expect(floats(pcm).every(Number.isFinite)).toBe(true);
    decodedBytes += pcm.length;
  }
  expect(decodedBytes).toBeGreaterThan(0);
}

/** Every run of bits begins with exactly one code. */
export function expectCompleteCode({ codes, lengths }) {
  const spans = codes.map((code, index) => [code, code + 1].map((edge) => edge / 2 ** lengths[index]));
  spans.sort(([a], [b]) => a - b);
  expect([...spans.map(([start]) => start), 1]).toEqual([0, ...spans.map(([, end]) => end)]);
}
