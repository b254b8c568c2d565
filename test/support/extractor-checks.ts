import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect } from 'vitest';
import { AUDIO_PREROLL_US } from '../../src/container/media-extractor.js';
import { SourceReader } from '../../src/datasource/source-reader.js';
import { MediaError } from '../../src/foundation/errors.js';
import { ffprobe } from './fixtures.js';
import { MemorySource } from './memory-source.js';

export const md5 = (data) => createHash('md5').update(data).digest('hex');

/** Opens bytes with one ContainerFormat, and selects every audio and video track. */
export async function openBytes(container, bytes, sourceOptions?) {
  const warnings = [];
  const source = new MemorySource(bytes, sourceOptions);
  const extractor = await container.open({ reader: new SourceReader(source), warn: (text) => warnings.push(text) });
  extractor.selectTracks(extractor.tracks.flatMap(({ format }, index) => ('mime' in format ? [index] : [])));
  return { extractor, warnings, source };
}

/** Reads to the end, and gives the samples of each track by its index. */
export async function readTracks(extractor) {
  const tracks = extractor.tracks.map(() => []);
  for (let item; (item = await extractor.read());) if (item.kind === 'sample') tracks[item.trackIndex].push(item);
  return tracks;
}

/** Opens bytes and reads them to the end. `samples` and `format` are those of the first track. */
export async function readWhole(container, bytes, sourceOptions?) {
  const opened = await openBytes(container, bytes, sourceOptions);
  const { durationUs, tracks: described } = opened.extractor;
  const tracks = await readTracks(opened.extractor);
  return { ...opened, durationUs, tracks, samples: tracks[0], format: described[0].format };
}

export const hashes = (samples) => samples.map(({ data }) => md5(data));

export const summarise = (samples) => samples.map(({ timeUs, isSync, data }) => ({ timeUs, isSync, md5: md5(data) }));

/** ffprobe's packets of one stream, in the shape that `summarise` gives. */
export function ffprobePackets(path, streamIndex) {
  const { packets, streams } = ffprobe(
    path,
    `-select_streams ${streamIndex} -show_data_hash md5 -show_entries packet=pts,flags,data_hash:stream=time_base`,
  );
  const [numerator, denominator] = streams[0].time_base.split('/').map(Number);
  return packets.map(({ pts, flags, data_hash: hash }) => ({
    timeUs: Math.round((pts * numerator * 1e6) / denominator),
    isSync: flags.startsWith('K'),
    md5: hash.replace('MD5:', ''),
  }));
}

/** The same samples come under short reads, with an unknown length, and from a pipe. */
export async function expectSameFromAnySource(container, bytes) {
  const read = async (options?) =>
    (await readTracks((await openBytes(container, bytes, options)).extractor)).map(summarise);
  const expected = await read();
  expect(expected.flat()).not.toHaveLength(0);
  expect(await read({ maxReadBytes: 37 })).toEqual(expected);
  expect(await read({ knownLength: false })).toEqual(expected);
  expect(await read({ maxReadBytes: 997, knownLength: false, seekable: false })).toEqual(expected);
}

/** A pipe gives its first sample without being read far. */
export async function expectEarlyStartFromPipe(container, bytes) {
  const pipe = { seekable: false, knownLength: false, maxReadBytes: 500 };
  const { extractor, source } = await openBytes(container, bytes, pipe);
  expect(await extractor.read()).toMatchObject({ kind: 'sample' });
  expect(source.bytesRead).toBeLessThan(bytes.length / 3);
}

/** After seeks to 0, 1/3, 2/3 and the end, each track is a tail of the whole, starting where the contract says. */
export async function expectSeeksToMatchFullRead(container, bytes) {
  const { extractor } = await openBytes(container, bytes);
  const whole = (await readTracks(extractor)).map(summarise);
  for (const fraction of [2 / 3, 0, 1, 1 / 3]) {
    const targetUs = extractor.startUs + Math.round(extractor.durationUs * fraction);
    const landedUs = await extractor.seekTo(targetUs, 'previousSync');
    for (const [index, tail] of (await readTracks(extractor)).map(summarise).entries()) {
      const all = whole[index];
      expect(tail).toEqual(all.slice(all.length - tail.length));
      if (extractor.tracks[index].format.kind === 'video') {
        const expected = all.findLast(({ isSync, timeUs }) => isSync && timeUs <= targetUs) ?? all[0];
        expect(tail[0]).toEqual(expected);
        const hasPicture = targetUs >= all[0].timeUs && fraction < 1;
        expect(landedUs).toBe(hasPicture ? expected.timeUs : targetUs);
      } else if (all.length > 0) {
        const needed = all.filter(({ timeUs }) => timeUs > landedUs - AUDIO_PREROLL_US);
        expect(tail.length).toBeGreaterThanOrEqual(needed.length);
      }
    }
  }
}

/** Damaged copies of a file open, read and seek to an end, and fail only with a MediaError that blames the file. */
export async function expectToSurviveMutation(container, bytes, runs = 200) {
  // Most structure lies near the two ends of a file.
  const edge = fc.nat(Math.min(bytes.length - 1, 2048));
  const position = fc.oneof(
    fc.nat(bytes.length - 1),
    edge,
    edge.map((offset) => bytes.length - 1 - offset),
  );
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom(Uint8Array.of(255, 255, 255, 255), Uint8Array.of(127, 255, 255, 255), new Uint8Array(4)),
  );
  const edits = fc.array(fc.tuple(position, patch), { minLength: 1, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(edits, fc.option(position, { freq: 2 }), fc.boolean(), async (changes, cutAt, knownLength) => {
      const damaged = Uint8Array.from(bytes);
      for (const [offset, values] of changes) damaged.set(values.subarray(0, damaged.length - offset), offset);
      try {
        const data = damaged.subarray(0, cutAt ?? undefined);
        await container.sniff(new SourceReader(new MemorySource(data)));
        const { extractor } = await openBytes(container, data, { knownLength });
        for (const { timeUs } of (await readTracks(extractor)).flat()) expect(Number.isSafeInteger(timeUs)).toBe(true);
        if (extractor.seekable) {
          await extractor.seekTo(extractor.startUs + Math.round((extractor.durationUs ?? 0) / 2), 'previousSync');
          await readTracks(extractor);
        }
      } catch (error) {
        if (!(error instanceof MediaError) || error.kind === 'internal') throw error;
      }
    }),
    { seed: 1, numRuns: runs },
  );
}
