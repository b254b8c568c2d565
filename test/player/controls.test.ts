import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { NullAudioSink } from '../../src/output/audio/null-sink.js';
import { AudioOutput } from '../../src/player/audio-output.js';
import { MediaPlayer } from '../../src/player/media-player.js';
import { ffmpeg, fixture } from '../support/fixtures.js';
import { MemorySource } from '../support/memory-source.js';
import { loadLazyModules, recordingSurface, virtualPipeline } from '../support/virtual-pipeline.js';

const SECOND = 1_000_000;
const FRAME_US = 40_000;
const RATE = 8000;
const PICTURE = '-f lavfi -i color=s=16x16:r=25';
const CODECS = '-c:v libx264 -bf 0 -g 25 -c:a pcm_f32le';
const sound = (level) => `-f lavfi -i aevalsrc=${level}:s=${RATE}`;
/** Each sample tells its own time, in units of 8 s. The second track is the same, upside down. */
const clockClip = () =>
  fixture('clock.mov', `${PICTURE} ${sound('t/8')} ${sound('-t/8')} -map 0 -map 1 -map 2 -t 6 ${CODECS}`);
const timeOf = (sample) => Math.round(Math.abs(sample) * 8 * RATE) * (SECOND / RATE);
const samplesOf = (path) => [...new Float32Array(new Uint8Array(ffmpeg(['-i', path, '-f', 'f32le', '-'])).buffer)];

beforeAll(loadLazyModules);

/** Keeps what was really played, and counts the times that the sound came to a stop. */
class ListeningSink extends NullAudioSink {
  earlier = [];
  current = [];
  stops = 0;

  get heard() {
    return [...this.earlier, ...this.current.slice(0, this.playedFrames)];
  }
  get sample() {
    return this.current[this.playedFrames];
  }
  consume(samples) {
    this.current.push(...samples);
  }
  rest(frames) {
    if (this.reading) this.stops++;
    super.rest(frames);
  }
  flush() {
    [this.earlier, this.current] = [this.heard, []];
    super.flush();
  }
}

function stage(decoders?) {
  const pipeline = virtualPipeline(decoders);
  const { clock } = pipeline;
  const sink = new ListeningSink(clock, false);
  const surface = recordingSurface(clock, 0, () => ({ sample: sink.sample }));
  const outputs = { surface, audioOutput: new AudioOutput(sink) };
  const open = async (path = clockClip(), options = {}) => {
    const player = new MediaPlayer({ ...pipeline, outputs, ...options });
    player.setDataSource(new MemorySource(readFileSync(path)));
    await clock.wait(player.prepare());
    return player;
  };
  const playFor = (player, seconds) => (player.start(), clock.advance(seconds * SECOND));
  const finish = (player) => clock.runUntil(() => player.state === 'PlaybackComplete');
  return { ...pipeline, sink, frames: surface.frames, open, playFor, finish };
}

/** How far the sound is ahead of the picture at each frame. */
const offsets = (frames) => frames.filter(({ sample }) => sample).map(({ sample, timeUs }) => timeOf(sample) - timeUs);
const worst = (values, ideal = 0) => Math.max(...values.map((value) => Math.abs(value - ideal)));

test.each([0.25, 0.5, 2, 4])('at %dx the picture keeps to the sound, and nothing is dropped', async (speed) => {
  const { open, clock, frames, finish } = stage();
  const player = await open();
  player.setSpeed(speed);
  player.start();
  await finish(player);
  expect(clock.nowUs() / SECOND).toBeCloseTo(6 / speed, 1);
  expect(player.stats).toMatchObject({ framesRendered: 150, framesDropped: 0, audioUnderruns: 0 });
  expect(worst(offsets(frames.slice(0, -2)))).toBeLessThan(30_000);
});

test('changes of speed neither stop the sound nor lose the sync, and 1x is again exact', async () => {
  const { open, sink, frames, playFor, finish } = stage();
  const player = await open();
  for (const speed of [2, 0.5, 3, 1]) {
    await playFor(player, 0.6);
    player.setSpeed(speed);
  }
  await finish(player);
  expect([sink.stops, player.stats.framesDropped, player.stats.audioUnderruns]).toEqual([1, 0, 0]);
  expect(worst(offsets(frames))).toBeLessThan(60_000);
  expect(worst(offsets(frames.slice(-20)))).toBeLessThan(4000);
  expect(sink.heard.slice(-RATE / 2)).toEqual(samplesOf(clockClip()).slice(-RATE / 2));
});

test('volume scales without a click, and muting in a pause lets nothing more be heard', async () => {
  const { open, sink, playFor } = stage();
  const player = await open(fixture('level.mov', `${sound(0.5)} -t 3 ${CODECS}`));
  player.setVolume(0.5);
  await playFor(player, 0.5);
  player.setVolume(3);
  await playFor(player, 0.5);
  player.pause();
  const { heard } = sink;
  expect([heard[0], heard.at(-1)]).toEqual([0.25, 1]);
  expect(worst(heard.slice(1).map((sample, at) => sample - heard[at]))).toBeLessThan(0.01);
  player.setVolume(0);
  await playFor(player, 0.5);
  expect(new Set(sink.heard.slice(heard.length))).toEqual(new Set([0]));
});

test.each([300_000, -300_000])('an audio delay of %d us holds at once, and after a seek', async (delayUs) => {
  const { open, sink, frames, playFor } = stage();
  const player = await open();
  await playFor(player, 1);
  player.setAudioDelay(delayUs);
  await playFor(player, 1);
  expect(sink.stops).toBe(0);
  expect(worst(offsets(frames.splice(0).slice(-10)), -delayUs)).toBeLessThan(4000);
  player.seekTo(4 * SECOND, 'closest');
  await playFor(player, 1);
  expect(frames.length).toBeGreaterThanOrEqual(24);
  expect(worst(offsets(frames), -delayUs)).toBeLessThan(4000);
});

test('the audio track can be chosen at the start and changed in place', async () => {
  const { open, clock, sink, playFor } = stage();
  const player = await open(clockClip(), { audioTrackNumber: 2 });
  await playFor(player, 1.5);
  await expect(clock.wait(player.selectAudioTrack(0))).rejects.toThrow('no such sound');
  await clock.wait(player.selectAudioTrack(1));
  await playFor(player, 1);
  const { heard } = sink;
  const change = heard.findIndex((sample) => sample > 0);
  expect([player.audioTrackIndex, heard[change - 1] < 0, heard.at(-1) > 0]).toEqual([1, true, true]);
  expect(Math.abs(timeOf(heard[change]) - timeOf(heard[change - 1]))).toBeLessThan(4000);
});

test('frame steps go both ways, over a key frame too, and the sound goes on from the last one', async () => {
  const { open, clock, sink, frames, playFor } = stage();
  const player = await open();
  await playFor(player, 0.93);
  const steps = [1, 1, 1, -1, -1, -1, ...Array(30).fill(1)];
  let expected = 23;
  for (const direction of steps) {
    player.stepFrame(direction);
    await clock.advance(SECOND);
    expected += direction;
    expect([player.state, frames.at(-1).timeUs]).toEqual(['Paused', expected * FRAME_US]);
    expect(Math.abs(player.positionUs - expected * FRAME_US)).toBeLessThan(200);
  }
  const { length } = sink.heard;
  await playFor(player, 1);
  expect(timeOf(sink.heard[length])).toBe(expected * FRAME_US);
  expect(worst(offsets(frames.slice(-20)))).toBeLessThan(4000);
});

test('steps that come faster than they are decoded add up, and none is saved up past the last frame', async () => {
  const { open, clock, frames, playFor } = stage([{ frameUs: 10_000 }]);
  const player = await open();
  const stepAll = async (...directions) => {
    for (const direction of directions) player.stepFrame(direction);
    await clock.advance(3 * SECOND);
    return frames.at(-1).timeUs / FRAME_US;
  };
  await playFor(player, 0.5);
  const start = await stepAll(1);
  expect(await stepAll(-1, -1, 1, 1, 1)).toBe(start + 1);
  player.seekTo(148 * FRAME_US, 'closest');
  expect([await stepAll(1, 1, 1), await stepAll(-1)]).toEqual([149, 148]);
});

test('a step back from the first frame stays there', async () => {
  const { open, clock, frames } = stage();
  const player = await open();
  player.start();
  player.pause();
  await clock.advance(SECOND);
  player.stepFrame(-1);
  await clock.advance(SECOND);
  expect([frames.map(({ timeUs }) => timeUs), clock.idle]).toEqual([[0], true]);
});

test('an A-B loop repeats exactly its samples and frames, until it is cleared', async () => {
  const { open, sink, frames, playFor, finish } = stage();
  const player = await open();
  await playFor(player, 2.01);
  player.setLoopSection({ startUs: 1.2 * SECOND, endUs: 2 * SECOND });
  const [{ length }, framesBefore] = [sink.heard, frames.length];
  await playFor(player, 2);
  const section = samplesOf(clockClip()).slice(1.2 * RATE, 2 * RATE);
  expect(sink.heard.slice(length, length + 2 * section.length)).toEqual([...section, ...section]);
  const shown = frames.slice(framesBefore, framesBefore + 40).map(({ timeUs }) => timeUs / FRAME_US);
  expect(shown).toEqual(Array.from({ length: 40 }, (_, index) => 30 + (index % 20)));
  player.setLoopSection(undefined);
  await finish(player);
  expect(frames.at(-1).timeUs).toBe(149 * FRAME_US);
});

test('a loop goes round until it is turned off, and one with nothing in it ends', async () => {
  const { open, frames, playFor, finish } = stage();
  const player = await open();
  player.setLooping(true);
  await playFor(player, 13);
  player.setLooping(false);
  await finish(player);
  expect(frames).toHaveLength(450);
  const empty = await open();
  empty.setEndTime(0);
  empty.setLooping(true);
  empty.start();
  await finish(empty);
});

test('a loop over a single picture goes round ten times a second', async () => {
  const { open, frames, playFor } = stage();
  const player = await open();
  player.setEndTime(1000);
  player.setLooping(true);
  await playFor(player, 0.95);
  expect(frames.map(({ timeUs }) => timeUs)).toEqual(Array(11).fill(0));
});

test('the picture moves to another Surface with no frame lost and no stop in the sound', async () => {
  const { open, clock, sink, frames, playFor } = stage();
  const player = await open();
  const [second, third] = [recordingSurface(clock), recordingSurface(clock)];
  await playFor(player, 1.01);
  player.setOutputSurface(second);
  await playFor(player, 1);
  expect([frames.length, second.frames.length, sink.stops]).toEqual([26, 25, 0]);
  player.pause();
  player.setOutputSurface(third);
  await clock.advance(SECOND);
  expect(third.frames.map(({ timeUs }) => timeUs)).toEqual([second.frames.at(-1).timeUs]);
});

test('the figures name the components and measure the bit rate', async () => {
  const { open, playFor } = stage();
  const player = await open();
  await playFor(player, 2);
  const { tracks, pictureLagUs } = player.figures;
  expect(tracks.map(({ component }) => component)).toEqual(['test.0', 'OMX.acodec.raw.decoder']);
  expect(tracks[1].bitsPerSecond / (32 * RATE)).toBeCloseTo(1, 1);
  expect(Math.abs(pictureLagUs)).toBeLessThan(2000);
  expect(Math.abs(timeOf(player.glimpseSound(16).samples[0]) - player.positionUs)).toBeLessThan(200);
});

describe('gapless hand-over', () => {
  const sweep = (from, to, picture = '') =>
    fixture(
      'sweep.mov',
      `${picture} ${sound('sin(900*t*t)')} -af atrim=start_sample=${from}:end_sample=${to},asetpts=N -t ${(to - from) / RATE} ${CODECS}`,
    );
  const whole = () => samplesOf(sweep(0, 2 * RATE));

  async function linked(cuts, picture?) {
    const setting = stage();
    const players = [];
    for (const [index, from] of cuts.entries())
      players.push(await setting.open(sweep(from, cuts[index + 1] ?? 2 * RATE, picture)));
    players.slice(1).forEach((next, index) => players[index].setNextMediaPlayer(next));
    for (const player of players.slice(0, -1)) player.on('completion', () => void player.release());
    return { ...setting, players };
  }

  test.each([
    ['sound', [0, 7777, 12_001], '', 0],
    ['a movie', [0, RATE], PICTURE, 50],
  ])('the parts of %s join in a sink that never stops', async (_, cuts, picture, frameCount) => {
    const { players, sink, frames, clock, finish } = await linked(cuts, picture);
    players[0].start();
    await finish(players.at(-1));
    expect(sink.heard).toEqual(whole());
    expect([sink.stops, frames.length]).toEqual([1, frameCount]);
    // The clock starts once the very first picture has had its 10 ms to go out.
    const offsetsUs = frames.map(({ atUs }, index) => atUs - (index && index * FRAME_US + 10_000));
    expect(worst([0, ...offsetsUs])).toBeLessThan(5000);
    expect(clock.nowUs() / SECOND).toBeCloseTo(2, 1);
  });

  test('an item shorter than the queue of the sink loses nothing', async () => {
    const { players, sink, finish } = await linked([0, RATE, RATE + 100]);
    players[0].start();
    await finish(players[2]);
    expect(sink.heard).toEqual(whole());
  });

  test('a pause, a seek or a skip just before the join costs the next item nothing', async () => {
    for (const action of ['pause', 'seekTo', 'release']) {
      const { players, sink, clock, playFor, finish } = await linked([0, RATE]);
      await playFor(players[0], 0.95);
      expect(sink.current.length).toBeGreaterThan(RATE);
      void players[0][action](0.5 * SECOND);
      await clock.advance(1000);
      players[action === 'release' ? 1 : 0].start();
      await finish(players[1]);
      expect(sink.heard.slice(-RATE)).toEqual(whole().slice(RATE));
    }
  });
});
