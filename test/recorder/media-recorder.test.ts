import { describe, expect, test } from 'vitest';
import { CaptureClock } from '../../src/recorder/capture/capture-clock.js';
import { RATE, SECOND, signalsOf, soundOf, virtualRecorder, worstSyncUs } from './virtual-recorder.js';

async function recorded(seconds, options = {}) {
  const rig = await virtualRecorder({ ...options, limits: { maxDurationUs: seconds * SECOND, ...options.limits } });
  await rig.start();
  return { ...rig, reason: await rig.ended(), file: rig.files[0] };
}

const started = async (options) => (await virtualRecorder(options)).start();
const silentFrames = (file) => soundOf(file).reduce((count, sample) => count + Number(sample === 0), 0);
const steps = (samples) => new Set(samples.slice(1).map(({ timeUs }, index) => timeUs - samples[index].timeUs));

describe('picture against sound', () => {
  test('stays within 20 ms for an hour, with the sound clock 200 ppm fast, uneven stamps and lost buffers', async () => {
    const audio = { rate: 1000, speed: 1.0002, lossShare: 0.0005, jitterUs: 3000, blockFrames: 100 };
    const { file } = await recorded(3600, { video: { frameRate: 5, jitterUs: 2000 }, audio });
    expect(worstSyncUs(file, 360)).toBeLessThan(20_000);
    expect(soundOf(file)).toHaveLength(3600 * audio.rate);
    expect(silentFrames(file)).toBeGreaterThan(audio.rate);
  });

  test.each([1.0002, 0.9998, 0.999])('a sound clock at %f is followed without a gap or a click', async (speed) => {
    const { file } = await recorded(60, { audio: { speed, jitterUs: 3000 } });
    expect(worstSyncUs(file, 6)).toBeLessThan(8000);
    // Away from the beeps, the tone moves by at most 257 from one sample to the next.
    const sound = soundOf(file);
    const isQuiet = (frame) => frame > RATE / 10 && (frame + 3.05 * RATE) % (10 * RATE) > 0.3 * RATE;
    expect(sound.findIndex((sample, frame) => isQuiet(frame) && Math.abs(sample - sound[frame - 1]) > 275)).toBe(-1);
  });

  test.each([0.02, 0.25])('with %f of the 20 ms buffers lost, the gaps become silence', async (lossShare) => {
    const { file } = await recorded(60, { audio: { lossShare, blockFrames: 160, jitterUs: 1000 } });
    expect(worstSyncUs(file, 6)).toBeLessThan(5000);
    expect(silentFrames(file) / (60 * RATE) / lossShare).toBeCloseTo(1, 0);
  });

  test('a microphone that runs at twice its stated rate is recorded at the right speed', async () => {
    const { file } = await recorded(30, { audio: { speed: 2 } });
    expect(worstSyncUs(file, 3)).toBeLessThan(3000);
    const second = soundOf(file).subarray(2 * RATE, 3 * RATE);
    expect(second.filter((sample, frame) => sample > 3400 && second[frame - 1] <= 3400).length).toBeCloseTo(200, -1);
  });

  test('a pause takes the same stretch out of both, and leaves the frames evenly spaced', async () => {
    const { clock, recorder, files, ended } = await started({ limits: { maxDurationUs: 25 * SECOND } });
    await clock.advance(9_030_000);
    recorder.pause();
    await clock.advance(13_333_333);
    expect(recorder.progress.durationUs).toBe(9_100_000);
    recorder.resume();
    expect(await ended()).toBe('maxDuration');
    expect(signalsOf(files[0])).toEqual({ flashes: [7e6, 13.7e6, 23.7e6], beeps: [7e6, 13.7e6, 23.7e6] });
    expect([steps(files[0].video), files[0].video.length]).toEqual([new Set([100_000]), 250]);
    expect([soundOf(files[0]).length, silentFrames(files[0])]).toEqual([25 * RATE, 0]);
  });

  test('a hiccup of two seconds costs no frame', async () => {
    const { file } = await recorded(10, { encoders: [{ frameUs: 50_000, hiccupUs: 2 * SECOND }] });
    expect(file.video).toHaveLength(100);
  });

  test('a slow encoder drops and counts frames, falls no further behind, and keeps sync', async () => {
    const rig = await started({ encoders: [{ frameUs: 130_000 }], limits: { maxDurationUs: 60 * SECOND } });
    await rig.clock.advance(50 * SECOND);
    expect(rig.files[0].video.at(-1).timeUs).toBeGreaterThan(48.5 * SECOND);
    await rig.ended();
    const { framesRecorded, framesDropped } = rig.recorder.progress;
    expect([framesRecorded, framesRecorded + framesDropped]).toEqual([rig.files[0].video.length, 600]);
    expect(framesDropped).toBeGreaterThan(120);
    const { beeps } = signalsOf(rig.files[0]);
    const lit = rig.files[0].video.filter(({ data }) => data[0]).map(({ timeUs }) => timeUs);
    expect(new Set(lit.map((timeUs) => timeUs - beeps.findLast((beepUs) => beepUs <= timeUs)))).toEqual(
      new Set([0, 100_000]),
    );
  });
});

test.each([
  ['uneven stamps', { jitterUs: 2000 }, 100_000],
  ['a camera twice as fast', { deviceRate: 20 }, 100_000],
  ['a camera half as fast', { deviceRate: 5 }, 200_000],
])('frames are evenly spaced with %s', async (_, video, stepUs) => {
  const { file, recorder } = await recorded(10, { video });
  expect([steps(file.video.slice(1)), recorder.progress.framesDropped]).toEqual([new Set([stepUs]), 0]);
});

describe('limits', () => {
  test('the size limit warns with 802 and ends with 801', async () => {
    const { reason, infos, file } = await recorded(60, { limits: { maxSizeBytes: 100_000 } });
    expect([reason, infos]).toEqual(['maxSize', [802, 801]]);
    expect(file.sizeBytes).toBeGreaterThan(97_000);
    expect(file.sizeBytes).toBeLessThanOrEqual(100_000);
  });

  test.each([
    ['time', { splitDurationUs: 3 * SECOND }, 0],
    ['time, with a late encoder', { splitDurationUs: 3 * SECOND }, 105_000],
    ['size', { splitSizeBytes: 70_000 }, 0],
  ])('splitting by %s loses nothing, and each file starts with a key frame', async (_, limits, frameUs) => {
    const options = { encoders: [{ frameUs }], audio: { blockFrames: 333 } };
    const { files, infos } = await recorded(8, { ...options, limits });
    expect(infos).toEqual([803, 803, 800]);
    expect(files.map(({ endUs, video }) => [endUs, video.length, video[0].timeUs, video[0].isSync])).toEqual(
      [3, 3, 2].map((seconds) => [seconds * SECOND, seconds * 10, 0, true]),
    );
    const heard = files.map((file) => soundOf(file).subarray((-file.audio[0].timeUs * RATE) / SECOND));
    const joined = heard.flatMap((sound, index) => [...sound.subarray(0, (files[index].endUs * RATE) / SECOND)]);
    expect(joined).toEqual([...soundOf((await recorded(8, options)).file)]);
  });
});

describe('failures', () => {
  test.each([
    ['an unplugged camera', {}, (rig) => rig.camera.unplug(), 'the camera was disconnected', 5],
    ['a frozen camera', {}, (rig) => (rig.camera.isMute = true), 'has stopped giving pictures', 15.25],
    ['a dead encoder', { failAfter: 50 }, () => {}, 'the encoder test.0 failed: it broke', 5.1],
    ['a hung encoder', { hangAfter: 50 }, () => {}, 'it has stopped answering', 20.25],
  ])('after %s, all that was captured is saved', async (_, encoder, mishap, message, seconds) => {
    const rig = await started({ encoders: [encoder] });
    await rig.clock.advance(5 * SECOND);
    mishap(rig);
    expect((await rig.ended()).message).toContain(message);
    const [file] = rig.files;
    expect([rig.recorder.state, file.video.length]).toEqual(['Error', 50]);
    expect(Math.abs(file.endUs / SECOND - seconds)).toBeLessThan(0.3);
    expect(soundOf(file).length).toBe((file.endUs * RATE) / SECOND);
    await rig.clock.wait(rig.recorder.release());
    expect(rig.clock.idle).toBe(true);
  });

  test('the picture goes on without the microphone, beside silence', async () => {
    const rig = await started({ limits: { maxDurationUs: 10 * SECOND } });
    await rig.clock.advance(5_010_000);
    rig.microphone.unplug();
    expect(await rig.ended()).toBe('maxDuration');
    expect(rig.warnings).toEqual(['the microphone was disconnected; recording silence from here on']);
    expect([rig.files[0].video.length, silentFrames(rig.files[0])]).toEqual([100, 5 * RATE]);
  });

  test('a microphone that falls silent for a while does not hold the picture back, and returns in sync', async () => {
    const rig = await started({ limits: { maxDurationUs: 20 * SECOND } });
    await rig.clock.advance(SECOND);
    rig.microphone.isMute = true;
    await rig.clock.advance(5 * SECOND);
    expect(rig.files[0].video.at(-1).timeUs).toBeGreaterThan(5.5 * SECOND);
    rig.microphone.isMute = false;
    await rig.ended();
    expect([worstSyncUs(rig.files[0], 2), silentFrames(rig.files[0]), rig.warnings.length]).toEqual([0, 5 * RATE, 1]);
  });

  test('with only a microphone, its loss ends the recording', async () => {
    const rig = await started({ video: null });
    await rig.clock.advance(2_010_000);
    rig.microphone.unplug();
    expect((await rig.ended()).message).toBe('the microphone was disconnected');
    expect(soundOf(rig.files[0])).toHaveLength(2 * RATE);
  });

  test('an encoder that refuses the format gives way to the next', async () => {
    const { recorder } = await recorded(1, { encoders: [{ refuse: true }, {}] });
    expect(recorder.tracks.map(({ component }) => component)).toEqual(['test.1', 'OMX.acodec.raw.encoder']);
  });
});

test('MediaRecorder refuses calls in the wrong state, and stopping while paused saves', async () => {
  const rig = await virtualRecorder();
  const { recorder, clock } = rig;
  expect(() => recorder.start()).toThrow('cannot start in state DataSourceConfigured');
  expect(() => recorder.setVideoSource(rig.camera)).toThrow('cannot take a source');
  await expect(recorder.stop()).rejects.toThrow('cannot stop');
  await rig.start();
  expect(() => recorder.setLimits({})).toThrow('in state Recording');
  await clock.advance(SECOND);
  expect(recorder.getMaxAmplitude()).toBeCloseTo(0.8);
  recorder.pause();
  await clock.advance(SECOND);
  expect(recorder.getMaxAmplitude()).toBeCloseTo(0.15);
  await clock.wait(recorder.stop());
  expect([recorder.state, await rig.ended(), rig.files[0].endUs, clock.idle]).toEqual([
    'Idle',
    'stopped',
    SECOND,
    true,
  ]);
  await recorder.release();
  await expect(recorder.reset()).rejects.toThrow('in state End');
});

test('stamps from the wall clock, the monotonic clock and an unknown one meet on one clock', () => {
  let [nowUs, wallShiftUs] = [500 * SECOND, 1_700_000_000 * SECOND];
  const captureClock = new CaptureClock({ nowUs: () => nowUs }, () => (nowUs + wallShiftUs) / 1000 - 0.5);
  const [wall, monotonic, slowOther, quickOther] = [1, 2, 3, 4].map(() => captureClock.follow());
  const takenUs = nowUs - 40_000;
  expect([wall(takenUs + wallShiftUs), monotonic(takenUs)]).toEqual([takenUs, takenUs]);
  // Two devices of one unknown clock keep their distance, although one takes 90 ms longer to deliver.
  slowOther(7 * SECOND - 100_000);
  expect(quickOther(7 * SECOND - 10_000) - slowOther(7 * SECOND - 99_000)).toBe(89_000);
  for (const stepUs of [3600 * SECOND, -7200 * SECOND]) {
    [nowUs, wallShiftUs] = [nowUs + SECOND, wallShiftUs + stepUs];
    expect(wall(nowUs - 40_000 + wallShiftUs)).toBe(nowUs - 40_000);
  }
});
