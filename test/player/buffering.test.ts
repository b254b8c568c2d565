import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { NullAudioSink } from '../../src/output/audio/null-sink.js';
import { AudioOutput } from '../../src/player/audio-output.js';
import { MediaPlayer } from '../../src/player/media-player.js';
import { fixture } from '../support/fixtures.js';
import { loadLazyModules, recordingSurface, virtualPipeline } from '../support/virtual-pipeline.js';
import { SlowSource } from './slow-source.js';

const SECOND = 1_000_000;
const SECONDS = 30;
const INPUTS = `-f lavfi -i color=s=16x16:r=25 -f lavfi -i sine=r=8000 -t ${SECONDS}`;
const clip = (name, flags) => readFileSync(fixture(name, `${INPUTS} -c:v libx264 -bf 0 -g 25 -c:a pcm_s16le ${flags}`));

beforeAll(() => Promise.all([loadLazyModules(), import('../../src/container/matroska/matroska-extractor.js')]));

/** `arrivalUs` tells when the bytes that lie a given time into the clip can be had. */
function create(arrivalUs, { name = 'slow.mov', flags = '', seekable = true, frameUs = 0 } = {}) {
  const pipeline = virtualPipeline([{ frameUs }]);
  const { clock } = pipeline;
  const surface = recordingSurface(clock);
  const audioOutput = new AudioOutput(new NullAudioSink(clock, false));
  const notes = [];
  const environment = { ...pipeline.environment, tracer: ({ text }) => text && notes.push(text) };
  const player = new MediaPlayer({ ...pipeline, environment, outputs: { surface, audioOutput } });
  const [events, percents] = [[], []];
  for (const event of ['bufferingStart', 'bufferingEnd', 'seekComplete', 'completion', 'error', 'warning'])
    player.on(event, (detail) => events.push(detail ?? event));
  player.on('bufferingUpdate', (percent) => percents.push(percent));
  const data = clip(name, `-movflags faststart ${flags}`);
  const arrivalOfShareUs = (share) => arrivalUs(share * SECONDS * SECOND);
  player.setDataSource(new SlowSource(clock, data, arrivalOfShareUs, { maxReadBytes: 1024, seekable }));
  const playToEnd = () => clock.runUntil(() => player.state !== 'Started', 200 * SECOND);
  return { clock, player, events, percents, notes, frames: surface.frames, playToEnd };
}

async function started(...args) {
  const run = create(...args);
  await run.clock.wait(run.player.prepare());
  run.player.start();
  return run;
}

const outage = (us) => (us > 10 * SECOND ? 20 * SECOND : 0);
const SMOOTH = { framesDropped: 0, audioUnderruns: 0 };

test.each([
  ['both tracks', '', 750],
  ['sound alone', '-vn', 0],
  ['a picture alone', '-an -movflags frag_keyframe+empty_moov', 750],
])('an outage holds %s, and nothing is lost', async (_, flags, framesRendered) => {
  const { clock, player, events, notes, playToEnd } = await started(outage, {
    flags,
    frameUs: 15_000,
    seekable: false,
  });
  await clock.advance(12 * SECOND);
  const { positionUs } = player;
  await clock.advance(7 * SECOND);
  expect(player).toMatchObject({ state: 'Started', isBuffering: true, positionUs });
  expect(Math.abs(positionUs - 10 * SECOND)).toBeLessThan(1.5 * SECOND);
  await playToEnd();
  expect(events).toEqual(['bufferingStart', 'bufferingEnd', 'completion']);
  expect(notes).toContain(`buffering starts at ${positionUs} us`);
  expect(player.stats).toMatchObject({ ...SMOOTH, framesRendered });
  expect(Math.abs(clock.nowUs() - (50 * SECOND - positionUs))).toBeLessThan(0.2 * SECOND);
});

test('an outage that the queues outlast is not noticed', async () => {
  const { player, events, playToEnd } = await started((us) => (us > 10 * SECOND ? 9 * SECOND : 0));
  await playToEnd();
  expect([events, player.stats]).toMatchObject([['completion'], SMOOTH]);
});

test.each([
  ['as fast as it plays', 1, 0],
  ['half as fast', 0.5, 4],
])('a source %s plays in long stretches', async (_, speed, stops) => {
  const { player, events, percents, playToEnd } = await started((us) => us / speed, {
    name: 'slow.mkv',
    seekable: false,
  });
  await playToEnd();
  expect(events).toEqual([...Array(stops).fill(['bufferingStart', 'bufferingEnd']).flat(), 'completion']);
  expect(player.stats).toMatchObject({ ...SMOOTH, framesRendered: 750 });
  expect(percents).toEqual([...new Set(percents)].sort((a, b) => a - b));
  expect(percents.length).toBeGreaterThan(50);
});

test('starting late in a slow stream is one wait', async () => {
  const arrivalUs = (us) => (us > 0.5 * SECOND ? us : 0);
  const { clock, player, events } = create(arrivalUs, {
    flags: '-an -movflags frag_every_frame+empty_moov',
    seekable: false,
    frameUs: 30_000,
  });
  await clock.wait(player.prepare());
  player.seekTo(10 * SECOND, 'closest');
  player.start();
  await clock.advance(20 * SECOND);
  expect(events).toEqual(['bufferingStart', 'seekComplete', 'bufferingEnd']);
  expect(player.stats).toMatchObject(SMOOTH);
});

test('a pause outlasts buffering, and start does not cut buffering short', async () => {
  const { clock, player, events, playToEnd } = await started(outage);
  await clock.advance(12 * SECOND);
  const { positionUs } = player;
  player.pause();
  player.start();
  await clock.advance(SECOND);
  player.pause();
  await clock.advance(20 * SECOND);
  expect([player.positionUs, events, clock.idle]).toEqual([positionUs, ['bufferingStart', 'bufferingEnd'], true]);
  player.start();
  await playToEnd();
  expect(player.stats).toMatchObject({ ...SMOOTH, framesRendered: 750 });
});

test.each(['slow.mov', 'slow.mkv'])(
  'a seek in %s waits neither for a stalled read nor for a stalled seek',
  async (name) => {
    let isDown = false;
    const { clock, player, events, frames, playToEnd } = await started(() => (isDown ? Infinity : 0), { name });
    await clock.advance(SECOND);
    isDown = true;
    await clock.advance(4 * SECOND);
    player.seekTo(15 * SECOND, 'closest');
    await clock.advance(SECOND);
    expect(events).toEqual(['bufferingStart']);
    isDown = false;
    frames.length = 0;
    player.seekTo(25 * SECOND, 'closest');
    await clock.advance(0.05 * SECOND);
    expect(frames[0].timeUs).toBe(25 * SECOND);
    await playToEnd();
    expect(events.toSorted()).toEqual(['bufferingEnd', 'bufferingStart', 'completion', 'seekComplete']);
    expect([frames.length, player.stats]).toMatchObject([125, SMOOTH]);
  },
);

test('release ends a preparation, or buffering, that would never end', async () => {
  const { clock, player } = create(() => Infinity);
  const preparing = expect(player.prepare()).rejects.toThrow('reset while it was preparing');
  await clock.advance(SECOND);
  await clock.wait(Promise.all([player.release(), preparing]));

  const run = await started((us) => (us > 5 * SECOND ? Infinity : 0));
  await run.clock.advance(6 * SECOND);
  await run.clock.wait(run.player.release());
  await run.clock.advance(SECOND);
  expect([run.events, run.clock.idle]).toEqual([['bufferingStart'], true]);
});
