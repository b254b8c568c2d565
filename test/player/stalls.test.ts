import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { MediaCodec } from '../../src/codec/media-codec.js';
import { MediaError } from '../../src/foundation/errors.js';
import { BufferFlag } from '../../src/omx/omx-component.js';
import { SimpleSoftOMXComponent } from '../../src/omx/simple-soft-omx-component.js';
import { DeviceSink } from '../../src/output/audio/device-sink.js';
import { NullAudioSink } from '../../src/output/audio/null-sink.js';
import { AudioOutput } from '../../src/player/audio-output.js';
import { MediaPlayer } from '../../src/player/media-player.js';
import { fixture } from '../support/fixtures.js';
import { MemorySource } from '../support/memory-source.js';
import { sixInputsDecoder } from '../support/six-inputs-plugin.mjs';
import { loadLazyModules, recordingSurface, virtualPipeline } from '../support/virtual-pipeline.js';
import { SlowSource } from './slow-source.js';

const SECOND = 1_000_000;
const RATE = 8000;
const SixInputsDecoder = sixInputsDecoder({ SimpleSoftOMXComponent, BufferFlag });
const NEVER = new Promise(() => undefined);

beforeAll(loadLazyModules);

/** Each sample of the sound is its own time, in units of 100 s. */
function clip({ seconds = 8, fps = 25, flags = '' }) {
  const inputs = `-f lavfi -i color=s=16x16:r=${fps} -f lavfi -i aevalsrc=t/100:s=${RATE} -t ${seconds}`;
  return readFileSync(
    fixture('clip.mov', `${inputs} -c:v libx264 -bf 0 -g 25 -c:a pcm_f32le -movflags faststart ${flags}`),
  );
}

async function prepared({ media = {}, decoders, holdUs, arrivalUs = () => 0, createSink } = {}) {
  const pipeline = virtualPipeline(decoders);
  const { clock, audit } = pipeline;
  const [stalls, warnings, instances] = [[], [], []];
  const tracer = (event) => {
    audit.tracer(event);
    if (event.event === 'stall') stalls.push({ ...event, atUs: clock.nowUs() });
    if (event.to === 'INITIALIZING' && event.id.startsWith('test.')) instances.push(event.id.split('#')[0]);
  };
  const sink = createSink?.(clock, (message) => warnings.push(message)) ?? new NullAudioSink(clock, false);
  const surface = recordingSurface(clock, holdUs);
  const outputs = { surface, audioOutput: new AudioOutput(sink) };
  const player = new MediaPlayer({ ...pipeline, environment: { ...pipeline.environment, tracer }, outputs });
  player.on('warning', (message) => warnings.push(message));
  const data = clip(media);
  player.setDataSource(new SlowSource(clock, data, arrivalUs, { maxReadBytes: Math.ceil(data.length / 500) }));
  await clock.wait(player.prepare());
  const playToEnd = async () => {
    player.start();
    await clock.runUntil(() => player.state !== 'Started', 300 * SECOND);
    expect(player.state).toBe('PlaybackComplete');
  };
  return { clock, audit, player, sink, stalls, warnings, instances, frames: surface.frames, playToEnd };
}

const frameTimes = (count) => Array.from({ length: count }, (_, index) => index * 40_000);
const firstOnly = (behaviour) => (instance) => (instance === 0 ? behaviour : {});

describe('a component that stalls or fails', () => {
  test('six inputs, needs nine: diagnosed within 3 s, and the video plays on the next component', async () => {
    const run = await prepared({ decoders: [{ component: SixInputsDecoder }, {}] });
    const startUs = run.clock.nowUs();
    await run.playToEnd();
    const text =
      'test.0 stalled in Executing: the component holds all 6 input buffers, and likely needs more packets for its ' +
      'first frame than its port has buffers (6 packets in, 0 frames out; input buffers: #0-5 with the component for ' +
      '1.3 s; output buffers: #6-9 with the component for 1.3 s)';
    expect(run.stalls[0]).toMatchObject({ layer: 'ACodec', cause: 'component-holds-inputs', text });
    expect([run.stalls[0].atUs - startUs, run.frames[0].atUs - startUs]).toEqual([1_250_000, 2_500_000]);
    expect(run.warnings).toEqual([`${text}; trying a new instance, then the next decoder`]);
    expect(run.instances).toEqual(['test.0', 'test.0', 'test.1']);
    expect(run.frames.map(({ timeUs }) => timeUs)).toEqual(frameTimes(200));
    expect(run.player.stats).toMatchObject({ stalls: 2, recoveries: 1 });
  });

  test.each([
    [{ hangAfter: 50 }, 'holds all 4 input buffers, and likely has hung'],
    [{ swallowAfter: 700 }, 'does not finish the stream'],
  ])('%o in mid-play: a new instance catches up with the sound', async (behaviour, finding) => {
    const run = await prepared({ media: { seconds: 30 }, decoders: [firstOnly(behaviour), {}] });
    await run.playToEnd();
    expect([run.instances, run.warnings]).toEqual([['test.0', 'test.0'], [expect.stringContaining(finding)]]);
    const { framesRendered, framesDropped, audioUnderruns } = run.player.stats;
    expect([framesRendered + framesDropped, audioUnderruns]).toEqual([750, 0]);
    expect(framesDropped).toBeLessThan(60);
    expect(run.frames.at(-1).atUs).toBeLessThan(30.5 * SECOND);
  });

  test('a crash costs no frame, and one warning', async () => {
    const run = await prepared({ decoders: [firstOnly({ failAfter: 60 }), {}] });
    await run.playToEnd();
    expect(run.frames.map(({ timeUs }) => timeUs)).toEqual(frameTimes(200));
    expect(run.warnings).toEqual(['test.0 failed: it broke; going on with a new instance']);
    expect(run.player.stats).toMatchObject({ stalls: 0, recoveries: 1 });
  });

  test('with more since the key frame than the player keeps, a seek brings it back', async () => {
    const flags = '-g 999 -b:v 80M -minrate 80M -maxrate 80M -bufsize 8M -x264-params filler=1';
    const run = await prepared({ media: { seconds: 5, flags }, decoders: [firstOnly({ failAfter: 100 })] });
    let seeks = 0;
    run.player.on('seekComplete', () => seeks++);
    await run.playToEnd();
    expect([seeks, run.warnings.length]).toEqual([1, 1]);
    // A seek shows the frame at its target again.
    expect([...new Set(run.frames.map(({ timeUs }) => timeUs))]).toEqual(frameTimes(125));
  });

  test('the only component is given up after five failures in a minute, or two with no headway', async () => {
    for (const [failAfter, tries] of [
      [60, 5],
      [0, 2],
    ]) {
      const run = await prepared({ media: { seconds: 30 }, decoders: [{ failAfter }] });
      await run.playToEnd();
      expect(run.instances).toHaveLength(tries);
      expect(run.warnings.at(-1)).toBe('cannot decode the video (video/avc): test.0 failed: it broke');
      expect(run.warnings).toHaveLength(failAfter ? 2 : 1);
    }
  });

  test('one that meets something unsupported gives way at once, in silence', async () => {
    const run = await prepared({ decoders: [{ failAfter: 60, failAs: 'unsupported' }, {}] });
    await run.playToEnd();
    expect([run.instances, run.warnings, run.frames.length]).toEqual([['test.0', 'test.1'], [], 200]);
  });

  test('one that hangs while it is configured, and again while it is freed, gives way', async () => {
    class Frozen extends SixInputsDecoder {
      configure = () => NEVER;
      destroy = () => NEVER;
    }
    const run = await prepared({ decoders: [{ component: Frozen }, {}] });
    await run.playToEnd();
    expect(run.stalls.map(({ text }) => /complete (.*?) \(/.exec(text)[1])).toEqual([
      'its configuration',
      'its release',
    ]);
    expect(run.frames).toHaveLength(200);
  });

  test('any fault, among seeks and pauses, ends in completion with every buffer accounted for', async () => {
    const fault = fc.oneof(
      ...['failAfter', 'hangAfter', 'swallowAfter'].map((name) => fc.record({ [name]: fc.nat(120) })),
      fc.record({ ignoreCommand: fc.constantFrom('flush', 'portDisable', 'stateSet') }),
    );
    const step = fc.tuple(fc.constantFrom('start', 'pause', 'seekTo'), fc.nat(4 * SECOND), fc.nat(3 * SECOND));
    await fc.assert(
      fc.asyncProperty(fault, fc.nat(90_000), fc.array(step, { maxLength: 6 }), async (behaviour, frameUs, steps) => {
        const run = await prepared({ media: { seconds: 4 }, decoders: [{ ...behaviour, frameUs }, {}] });
        const { player, clock, audit } = run;
        player.start();
        for (const [call, targetUs, waitUs] of steps) {
          player[call](targetUs, 'closest');
          await clock.advance(waitUs);
        }
        player.seekTo(3 * SECOND);
        await run.playToEnd();
        expect(run.warnings.filter((text) => text.startsWith('cannot decode'))).toEqual([]);
        await clock.wait(player.release());
        await clock.advance(SECOND);
        expect([audit.faults, audit.owners.size, clock.idle]).toEqual([[], 0, true]);
      }),
      { seed: 8, numRuns: 60 },
    );
  });
});

describe('what is no stall', () => {
  test.each([
    ['a slow network', { arrivalUs: (share) => share * 200 * SECOND }],
    ['an outage of 12 s', { arrivalUs: (share) => (share > 0.5 ? 16 * SECOND : 0) }],
    ['a slide show', { media: { seconds: 80, fps: 0.05 } }],
    ['a long still stretch', { media: { seconds: 60 }, decoders: [{ stillUs: [2 * SECOND, 55 * SECOND] }] }],
    ['a slow Surface', { holdUs: 4 * SECOND }],
    ['a slow decoder', { decoders: [{ frameUs: 900_000 }] }],
  ])('%s', async (_, setting) => {
    const { stalls, warnings, instances, playToEnd } = await prepared(setting);
    await playToEnd();
    expect([stalls, warnings, instances]).toEqual([[], [], ['test.0']]);
  });

  test('a pause, and a next player that stands by', async () => {
    const { clock, player, stalls, warnings, playToEnd } = await prepared({ decoders: [{ resizeEvery: 2 }] });
    const surface = recordingSurface(clock);
    const next = new MediaPlayer({ ...player.context, stats: undefined, outputs: { surface } });
    next.setDataSource(new MemorySource(clip({})));
    await clock.wait(next.prepare());
    player.setNextMediaPlayer(next);
    player.start();
    await clock.advance(SECOND);
    player.pause();
    await clock.advance(60 * SECOND);
    expect(clock.idle).toBe(true);
    await playToEnd();
    expect([stalls, warnings, next.state]).toEqual([[], [], 'Started']);
  });

  test('a decoder that cannot keep up is flushed, less often the slower it is, and never made anew', async () => {
    const flushesAt = async (frameUs) => {
      const run = await prepared({ media: { seconds: 30 }, decoders: [{ frameUs }] });
      await run.playToEnd();
      expect(run.instances).toEqual(['test.0']);
      return run.audit.states.filter((state) => state === 'ACodec:Flushing').length;
    };
    const [slow, starved] = [await flushesAt(100_000), await flushesAt(900_000)];
    expect(slow).toBeGreaterThan(8);
    expect(starved).toBeLessThan(8);
  });
});

describe('a stall outside the component is told once, and costs no restart', () => {
  test.each([
    [
      'starved-source',
      { arrivalUs: (share) => (share > 0.5 ? 60 * SECOND : 0) },
      /input buffers: #0-3 with the client/,
    ],
    ['client-holds-outputs', { holdUs: 15 * SECOND, media: { seconds: 0.28 } }, /#8-11 with the Surface for 10/],
  ])('%s', async (cause, setting, evidence) => {
    const { player, stalls, warnings, instances, playToEnd } = await prepared(setting);
    await playToEnd();
    expect(stalls).toMatchObject([{ layer: 'Renderer', cause, text: expect.stringMatching(evidence) }]);
    expect([warnings, instances, player.stats.stalls]).toEqual([[stalls[0].text], ['test.0'], 1]);
  });

  test('a client of MediaCodec that waits for output while it holds it all', async () => {
    const { clock, environment } = virtualPipeline();
    const stalls = [];
    const tracer = (event) => event.event === 'stall' && stalls.push(event.cause);
    const codec = await clock.wait(MediaCodec.createByComponentName('test.0', { ...environment, tracer }));
    await clock.wait(codec.configure({ kind: 'video', mime: 'video/avc', width: 1, height: 1 }));
    await clock.wait(codec.start());
    for (let timeUs = 0; timeUs < 6; timeUs++) {
      codec.queueInputBuffer(await clock.wait(codec.dequeueInputBuffer(-1)), { sizeBytes: 1, timeUs, flags: 0 });
    }
    await clock.advance(30 * SECOND);
    expect(stalls).toEqual([]);
    while (clock.nowUs() < 60 * SECOND) await clock.wait(codec.dequeueOutputBuffer(100_000));
    expect([stalls, codec.state]).toEqual([['client-holds-outputs'], 'STARTED']);
  });
});

describe('the audio device', () => {
  /** Devices, each with a function of the time that gives its fault. They note the times of the sound that they play. */
  function devices(outages) {
    const heard = [];
    class Device extends NullAudioSink {
      times = [];
      constructor(clock, name, fault) {
        super(clock, false);
        Object.assign(this, { name, fault: () => fault(clock.nowUs() / SECOND, this.openedAt) });
        this.openedAt = clock.nowUs() / SECOND;
      }
      openDevice(wanted) {
        return this.fault() === 'gone' ? Promise.reject(new MediaError('io', 'it is gone')) : Promise.resolve(wanted);
      }
      consume(samples) {
        for (const sample of samples) this.times.push(sample * 100);
      }
      onFlush() {
        this.times = [];
      }
      poll() {
        if (this.fault() === 'gone') throw new MediaError('io', 'it is gone');
        if (this.fault() === 'stuck') return this.rest(this.playedFrames);
        super.poll();
        heard.push({ name: this.name, atUs: this.clock.nowUs(), timeUs: this.times[this.playedFrames] * SECOND });
      }
    }
    const createSink = (clock, warn) =>
      new DeviceSink(
        Object.entries(outages).map(
          ([name, fault]) =>
            async () =>
              new Device(clock, name, fault),
        ),
        { clock, warn },
      );
    return { heard, createSink };
  }
  const goneBetween = (from, to) => (now) => now >= from && now < to && 'gone';

  test.each([
    ['is back at once', { one: goneBetween(2, 2.5), two: () => false }, /gone; going on with one$/, 'one', 1],
    ['is back later', { one: goneBetween(2, 6) }, /without sound until a device is back$/, 'one', 1],
    ['is replaced', { one: goneBetween(2, 99), two: () => false }, /gone; going on with two$/, 'two', 1],
    ['is stuck', { one: (now, opened) => now > 2 && opened < 2 && 'stuck' }, /sink one is stuck.*with one$/, 'one', 1],
    ['keeps failing', { one: (now, opened) => now > opened && now > 2 && now < 6 && 'gone' }, /one$/, 'one', 8],
  ])('%s: one warning, and sound goes on in sync', async (_, outages, warning, lastDevice, recoveries) => {
    const { heard, createSink } = devices(outages);
    const { clock, player, sink, frames, warnings, playToEnd } = await prepared({ media: { seconds: 14 }, createSink });
    await playToEnd();
    expect(warnings).toEqual([expect.stringMatching(warning)]);
    expect(player.stats).toMatchObject({ framesRendered: 350, recoveries });
    const last = heard.at(-1);
    expect(last.name).toBe(lastDevice);
    expect(last.timeUs).toBeGreaterThan(13.9 * SECOND);
    expect(Math.abs(frames.at(-1).atUs - frames.at(-1).timeUs - (last.atUs - last.timeUs))).toBeLessThan(5000);
    await clock.wait(Promise.all([player.release(), sink.close()]));
    expect(clock.idle).toBe(true);
  });

  test('a short outage loses no sound', async () => {
    const { heard, createSink } = devices({ one: goneBetween(2, 2.5) });
    await (await prepared({ createSink })).playToEnd();
    const stepsUs = heard.slice(1).map(({ timeUs }, index) => Math.abs(timeUs - heard[index].timeUs));
    expect(Math.max(...stepsUs)).toBeLessThan(45_000);
  });
});
