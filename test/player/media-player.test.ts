import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { NullAudioSink } from '../../src/output/audio/null-sink.js';
import { AudioOutput } from '../../src/player/audio-output.js';
import { MediaPlayer } from '../../src/player/media-player.js';
import { fixture } from '../support/fixtures.js';
import { MemorySource } from '../support/memory-source.js';
import { loadLazyModules, recordingSurface, virtualPipeline } from '../support/virtual-pipeline.js';

const SECOND = 1_000_000;
const RATE = 8000;

beforeAll(loadLazyModules);

/** 25 frames a second with a key frame each second, and PCM sound. */
function clip({ video = 4, audio = 4, audioDelay = 0 }) {
  const inputs = [
    video && `-f lavfi -i color=s=16x16:r=25:d=${video}`,
    audio && `-itsoffset ${audioDelay} -f lavfi -i sine=r=${RATE}:d=${audio}`,
  ];
  return readFileSync(
    fixture('clip.mov', `${inputs.filter(Boolean).join(' ')} -c:v libx264 -bf 0 -g 25 -c:a pcm_s16le`),
  );
}

/** A device that takes a while to start, and whose crystal may be off. */
class SlowSink extends NullAudioSink {
  constructor(clock, { startUs = 0, speed = 1 }) {
    super(clock, false);
    Object.assign(this, { startUs, speed });
  }
  poll() {
    const nowUs = this.clock.nowUs();
    if (!this.reading && !this.waiting)
      this.waiting = this.run = { frames: this.playedFrames, atUs: nowUs + this.startUs };
    if (nowUs < this.run.atUs) return;
    this.waiting = undefined;
    this.reading = {
      frames: this.run.frames + Math.round(((nowUs - this.run.atUs) * RATE * this.speed) / SECOND),
      atUs: nowUs,
    };
  }
  onPauseChanged() {
    this.waiting = undefined;
  }
}

async function prepared({ media = {}, decoders, device = {}, holdUs } = {}) {
  const pipeline = virtualPipeline(decoders);
  const { clock } = pipeline;
  const sink = new SlowSink(clock, device);
  const surface = recordingSurface(clock, holdUs, () => ({ heardUs: (sink.playedFrames * SECOND) / RATE }));
  const player = new MediaPlayer({ ...pipeline, outputs: { surface, audioOutput: new AudioOutput(sink) } });
  const events = [];
  for (const name of ['seekComplete', 'completion', 'warning', 'error'])
    player.on(name, (detail) => events.push(detail ?? name));
  player.setDataSource(new MemorySource(clip(media)));
  await clock.wait(player.prepare());
  const playToEnd = async (limitUs?) => {
    player.start();
    await clock.runUntil(() => player.state !== 'Started', limitUs);
  };
  return { ...pipeline, player, sink, events, frames: surface.frames, playToEnd };
}

test('the picture follows the sound really played, on a device that starts late and runs 1% fast', async () => {
  const { player, frames, playToEnd, clock } = await prepared({
    media: { video: 40, audio: 40 },
    device: { startUs: 700_000, speed: 1.01 },
  });
  player.start();
  await clock.advance(5 * SECOND);
  player.pause();
  const [shown, positionUs] = [frames.length, player.positionUs];
  await clock.advance(10 * SECOND);
  expect([frames.length, player.positionUs, clock.idle]).toEqual([shown, positionUs, true]);
  await playToEnd();
  expect(player.stats).toMatchObject({ framesRendered: 1000, framesDropped: 0, audioUnderruns: 0 });
  expect(Math.max(...frames.map(({ timeUs, heardUs }) => Math.abs(timeUs - heardUs)))).toBeLessThan(5000);
});

test.each([
  [{ video: 3, audio: 0 }, 3],
  [{ video: 0, audio: 3 }, 3],
  [{ video: 20, audio: 1 }, 20],
  [{ video: 1, audio: 20 }, 20],
  [{ video: 25, audio: 2, audioDelay: 20 }, 25],
])('%o plays for %d s and drops nothing', async (media, seconds) => {
  const { player, clock, frames, events, playToEnd } = await prepared({ media });
  await playToEnd();
  expect(clock.nowUs() / SECOND).toBeCloseTo(seconds, 1);
  expect([events, frames.length, player.stats.audioUnderruns]).toEqual([['completion'], media.video * 25, 0]);
  for (const { timeUs, atUs } of frames) expect(Math.abs(atUs - timeUs)).toBeLessThan(25_000);
});

test('a sink that never starts gives way to the system clock', async () => {
  const { clock, frames, playToEnd } = await prepared({ device: { startUs: Infinity } });
  await playToEnd();
  expect(frames).toHaveLength(100);
  expect(clock.nowUs() / SECOND).toBeCloseTo(5.5, 1);
});

test('a decoder at half speed drops frames, skips to key frames and keeps the sound going', async () => {
  const { player, clock, frames, playToEnd } = await prepared({
    media: { video: 20, audio: 20 },
    decoders: [{ frameUs: 80_000 }],
  });
  await playToEnd();
  const { framesRendered, framesDropped, audioUnderruns } = player.stats;
  expect([framesRendered + framesDropped, audioUnderruns]).toEqual([500, 0]);
  expect(framesDropped).toBeGreaterThan(200);
  expect(clock.nowUs()).toBeLessThan(23 * SECOND);
  expect(Math.max(...frames.slice(1).map(({ atUs }, index) => atUs - frames[index].atUs))).toBeLessThan(250_000);
});

test.each([
  ['previousSync', 1],
  ['nextSync', 2],
  ['closestSync', 2],
  ['closest', 1.72],
])('a seek to 1.7 s by %s shows %d s, even while paused', async (mode, seconds) => {
  const { player, clock, frames, events } = await prepared();
  player.seekTo(1_700_000, mode);
  await clock.advance(SECOND);
  expect([frames.map(({ timeUs }) => timeUs), events]).toEqual([[seconds * SECOND], ['seekComplete']]);
});

test.each([
  [1.7, 0.3, 2],
  [1.7, 0.2, 1.72],
  [1.2, 0.3, 1],
])('an exact seek to %d s with %d s of slack shows %d s', async (target, slack, seconds) => {
  const { player, clock, frames } = await prepared();
  player.seekTo(target * SECOND, 'closest', slack * SECOND);
  await clock.advance(SECOND);
  expect(frames.map(({ timeUs }) => timeUs)).toEqual([seconds * SECOND]);
});

test('a seek past the end ends playback, however near the last key frame is', async () => {
  const { player, clock } = await prepared();
  player.start();
  player.seekTo(player.durationUs + 1, 'closest', 10 * SECOND);
  await clock.advance(SECOND / 2);
  expect(player.state).toBe('PlaybackComplete');
});

test('seeks coalesce: one in flight, and only the latest waiting', async () => {
  const { player, clock, frames, events } = await prepared({ decoders: [{ frameUs: 10_000 }] });
  for (const seconds of [1, 2, 0, 3]) {
    player.seekTo(seconds * SECOND);
    await clock.advance(1000);
  }
  await clock.advance(SECOND);
  expect([frames.map(({ timeUs }) => timeUs / SECOND), events]).toEqual([[1, 3], ['seekComplete']]);
});

test('components that refuse or break give way to the next, and no frame is lost or repeated', async () => {
  const { frames, events, playToEnd } = await prepared({ decoders: [{ refuse: true }, { failAfter: 37 }, {}] });
  await playToEnd();
  expect(frames.map(({ timeUs }) => timeUs)).toEqual(Array.from({ length: 100 }, (_, index) => index * 40_000));
  expect(events).toEqual(['test.1 failed: it broke; going on with a new instance', 'completion']);
});

test('a track that fails is named while the other plays on; with no other it is an error', async () => {
  const both = await prepared({ decoders: [{ failAfter: 5 }] });
  await both.playToEnd();
  expect(both.events).toEqual(['cannot decode the video (video/avc): test.0 failed: it broke', 'completion']);
  const alone = await prepared({ media: { audio: 0 }, decoders: [{ failAfter: 5 }] });
  await alone.playToEnd();
  expect([alone.player.state, alone.events.map(({ kind }) => kind)]).toEqual(['Error', ['codec']]);
});

test("keeps to Android's table of calls and states", async () => {
  const { player, clock, frames, playToEnd } = await prepared({ media: { video: 1, audio: 1 } });
  expect(() => player.pause()).toThrow('cannot pause in state Prepared');
  await playToEnd();
  player.pause();
  expect(player.state).toBe('PlaybackComplete');
  await playToEnd();
  expect(frames).toHaveLength(50);
  await clock.wait(player.stop());
  expect(() => player.start()).toThrow('cannot start in state Stopped');
  const preparing = player.prepare();
  const reset = player.reset();
  await expect(clock.wait(preparing)).rejects.toThrow('reset while it was preparing');
  await clock.wait(reset);
  expect(player.state).toBe('Idle');
});

const CONTROLS = {
  setSpeed: (player, randomUs) => player.setSpeed(0.5 + (Math.abs(randomUs) % 8) / 2),
  setVolume: (player, randomUs) => player.setVolume(Math.abs(randomUs) % 2),
  setAudioDelay: (player, randomUs) => player.setAudioDelay(Math.round((randomUs - 2 * SECOND) / 4)),
  stepFrame: (player, randomUs) => player.state === 'Prepared' || player.stepFrame(randomUs % 2 ? 1 : -1),
  selectAudioTrack: (player) => player.audioTrackIndex && player.selectAudioTrack(player.audioTrackIndex),
  setOutputSurface: (player, _, clock) => player.setOutputSurface(recordingSurface(clock)),
};

test('random start, pause, seek, stop and controls never deadlock, and every buffer has one owner', async () => {
  const step = fc.record({
    call: fc.constantFrom('start', 'start', 'pause', 'seekTo', 'seekTo', 'stop', ...Object.keys(CONTROLS)),
    targetUs: fc.integer({ min: -SECOND, max: 5 * SECOND }),
    mode: fc.constantFrom('previousSync', 'nextSync', 'closestSync', 'closest'),
    waitUs: fc.option(fc.oneof(fc.nat(3000), fc.nat(1_500_000))),
  });
  const setting = fc.record({
    frameUs: fc.nat(60_000),
    resizeEvery: fc.integer({ min: 2, max: 40 }),
    holdUs: fc.nat(50_000),
    startUs: fc.nat(300_000),
    video: fc.constantFrom(2, 4),
    audio: fc.constantFrom(0, 3),
  });
  await fc.assert(
    fc.asyncProperty(setting, fc.array(step, { maxLength: 25, size: 'max' }), async (values, steps) => {
      const { player, clock, audit, events, playToEnd } = await prepared({
        media: values,
        decoders: [values],
        device: values,
        holdUs: values.holdUs,
      });
      for (const { call, targetUs, mode, waitUs } of steps) {
        // Each seek flushes both codecs.
        if (call in CONTROLS) void CONTROLS[call](player, targetUs, clock);
        else if (call !== 'pause' || player.state !== 'Prepared') void player[call](targetUs, mode);
        if (call === 'stop') await clock.wait(player.prepare());
        if (waitUs !== null) await clock.advance(waitUs);
      }
      await playToEnd(20 * SECOND);
      expect(player.state).toBe('PlaybackComplete');
      await clock.wait(player.release(), SECOND);
      await clock.advance(SECOND);
      expect(events.filter((event) => event !== 'seekComplete' && event !== 'completion')).toEqual([]);
      expect([audit.faults, audit.owners.size, clock.idle]).toEqual([[], 0, true]);
    }),
    { seed: 3, numRuns: 120 },
  );
});

test.each([
  { frameUs: 50_000, soundDecodedMs: 60, clockStartsMs: 100 },
  { frameUs: 500_000, soundDecodedMs: 80, clockStartsMs: 700 },
])(
  'with $frameUs us a picture, sound waits for the first and the clock for the second, each within its limit',
  async ({ frameUs, soundDecodedMs, clockStartsMs }) => {
    const { player, clock, frames } = await prepared({ decoders: [{ frameUs }] });
    const startUs = clock.nowUs();
    const msUntil = async (condition) => (await clock.runUntil(condition), (clock.nowUs() - startUs) / 1000);
    player.start();
    expect(await msUntil(() => player.figures.renderer.queuedSoundBuffers > 0)).toBe(soundDecodedMs);
    expect(await msUntil(() => player.figures.renderer.state === 'running')).toBe(clockStartsMs);
    expect(frames[0].atUs - startUs).toBe(frameUs);
  },
);
