import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openExtractor } from '../../src/container/open-extractor.js';
import { cancelledError } from '../../src/datasource/waiting-reads.js';
import { movie, SOUND } from '../support/clips.js';
import { fixture } from '../support/fixtures.js';
import { MemorySource } from '../support/memory-source.js';

const remux = (name, flags = '') => fixture(name, `-i ${movie()} -c copy ${flags}`);

/** Seeks and reads, of which the read numbered `failingRead` fails; then does the same again undisturbed. */
async function samplesAfterCancel(data, failingRead) {
  const source = new MemorySource(data, { maxReadBytes: 16_384 });
  const extractor = await openExtractor(source, { warn: (message) => expect.fail(message) });
  extractor.selectTracks([...extractor.tracks.keys()]);
  let reads = 0;
  const readAt = source.readAt.bind(source);
  source.readAt = (...args) => (reads++ === failingRead ? Promise.reject(cancelledError()) : readAt(...args));
  const seekAndRead = async () => {
    await extractor.seekTo(3_000_000, 'previousSync');
    const samples = [];
    for (let item; (item = await extractor.read());) samples.push([item.trackIndex, item.timeUs, item.data?.length]);
    return samples;
  };
  await seekAndRead().catch(() => undefined);
  const wasCancelled = reads > failingRead;
  failingRead = -1;
  return { wasCancelled, samples: await seekAndRead() };
}

test.each([
  ['MP4', () => movie()],
  ['fragmented MP4', () => remux('fragments.mp4', '-movflags frag_keyframe+empty_moov')],
  ['Matroska', () => remux('movie.mkv')],
  ['Ogg', () => fixture('sound.ogg', `${SOUND} -t 4 -c:a flac -sample_fmt s16`)],
  ['FLAC', () => fixture('sound.flac', `${SOUND} -t 4 -sample_fmt s16`)],
  ['MP3', () => fixture('sound.mp3', `${SOUND} -t 4 -b:a 320k`)],
])('%s seeks as usual after any one read has been cancelled', async (_, make) => {
  const data = readFileSync(make());
  const { samples } = await samplesAfterCancel(data, Infinity);
  let failingRead = 0;
  for (let outcome; (outcome = await samplesAfterCancel(data, failingRead)).wasCancelled; failingRead++) {
    expect(outcome.samples).toEqual(samples);
  }
  expect(failingRead).toBeGreaterThan(0);
});
