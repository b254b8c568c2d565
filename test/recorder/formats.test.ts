import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { AUDIO_CODECS, VIDEO_CODECS } from '../../src/cli/record/record-flags.js';
import { WRITER_FORMATS } from '../../src/container/writer-formats.js';
import { acodec } from '../support/acodec.js';
import { startBrowser } from '../support/browser.js';
import { ffmpeg, fixture, scratchPath } from '../support/fixtures.js';
import { standInFfmpeg } from '../support/stand-in-ffmpeg.js';
import { beepsOf, flashAndBeep, flashesOf } from './flash-and-beep.js';
import { FAULTLESS, faultsOf, probe, record, run, TEST_SOURCES } from './recordings.js';

const FFPROBE_NAMES = { amrnb: 'amr_nb', amrwb: 'amr_wb', pcm: 'pcm_s16le' };
const AMR_LIBRARIES = { amrnb: 'libopencore_amrnb', amrwb: 'libvo_amrwbenc' };
const installed = ffmpeg('-encoders').toString();
const isInstalled = (codec) => installed.includes(AMR_LIBRARIES[codec] ?? '');

/** Every codec of every container, pictures and sound paired off. */
const PAIRS = WRITER_FORMATS.flatMap((format) =>
  format.extensions.flatMap((extension) => {
    const held = (codecs) =>
      Object.keys(codecs).filter((name) => format.types(extension).includes(codecs[name]) && isInstalled(name));
    const [video, audio] = [held(VIDEO_CODECS), held(AUDIO_CODECS)];
    const length = Math.max(video.length, audio.length);
    return Array.from({ length }, (_, index) => [extension, video[index % video.length], audio[index % audio.length]]);
  }),
);

describe('every container and codec', () => {
  const made = [];

  test.concurrent.each(PAIRS)('%s with %s and %s is faultless and in sync', async (extension, video, audio) => {
    const source = flashAndBeep(1);
    const picture = video ? ['--camera', source, '--size', '176x144', '--video-codec', video] : [];
    const flags = [...picture, '--mic', source, '--audio-codec', audio, '--duration', '0.48'];
    const { code, path, stats } = await record(`take${extension}`, flags);
    expect([code, await faultsOf(path)]).toEqual([0, FAULTLESS]);
    const found = probe(path);
    expect([found.video?.codec_name, found.audio.codec_name]).toEqual([video, FFPROBE_NAMES[audio] ?? audio]);
    expect(Math.abs(found.seconds - 0.48)).toBeLessThan(0.03);
    made.push({ path, frames: video ? found.frames : 0 });
    // The twelve frames fit into the queue, so none is dropped however busy the machine is.
    if (video) expect([found.frames, stats.framesDropped]).toEqual([12, 0]);
    expect(Math.abs(beepsOf(path)[0] - (video ? flashesOf(path)[0] : 400))).toBeLessThan(8);
  });

  test('mpv and acodec play them all', async () => {
    const paths = made.map(({ path }) => path);
    expect(paths).toHaveLength(PAIRS.length);
    const quickly = ['--no-config', '--vo=null', '--ao=null', '--ao-null-untimed', '--untimed', '--msg-level=all=warn'];
    expect(await run('mpv', [...quickly, ...paths])).toEqual(FAULTLESS);
    const stats = scratchPath('stats.json');
    const played = await acodec(['play', '--untimed', '--vo', 'null', '--ao', 'null', '--stats', stats, ...paths]);
    expect(played).toMatchObject({ code: 0, stderr: '' });
    expect(JSON.parse(readFileSync(stats, 'utf8')).framesRendered).toBe(
      made.reduce((sum, { frames }) => sum + frames, 0),
    );
  });

  test.skipIf(isInstalled('amrnb'))('an encoder that ffmpeg lacks is named, with the remedy', async () => {
    expect(await record('take.3gp', ['--mic', 'test', '--audio-codec', 'amrnb'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^acodec: .* has no libopencore_amrnb encoder; .*libavcodec-extra\)\n$/),
    });
  });
});

test.each(['take.wav', 'take.m4a', 'take.flac'])(
  'lossless sound in %s is that of the source, to the sample',
  async (name) => {
    const source = fixture('noise.wav', '-f lavfi -i anoisesrc=r=48000:d=0.5:seed=1 -ac 2');
    const { path, stderr } = await record(name, [
      '--mic',
      `file:${source}`,
      '--audio-codec',
      name === 'take.wav' ? 'pcm' : 'flac',
    ]);
    expect(stderr).toContain('Stopped at the end of the source');
    const [got, wanted] = [path, source].map((file) => ffmpeg(['-i', file, '-f', 'md5', '-']).toString());
    expect(got).toBe(wanted);
  },
);

/** Runs in the browser. Each second of the clip is a shade of grey. */
async function playAndSeek(bytes) {
  const video = Object.assign(document.createElement('video'), {
    src: URL.createObjectURL(new Blob([bytes])),
    muted: true,
  });
  const event = (name) => new Promise((resolve) => (video[`on${name}`] = video.onerror = resolve));
  const frameAfter = (name) =>
    Promise.all([event(name), new Promise((resolve) => video.requestVideoFrameCallback(resolve))]);
  const canvas = document.createElement('canvas').getContext('2d');
  const secondShown = async (time) => {
    video.currentTime = time;
    await frameAfter('seeked');
    canvas.drawImage(video, 0, 0);
    return Math.round(canvas.getImageData(0, 0, 1, 1).data[0] / 70);
  };
  document.body.append(video);
  await frameAfter('loadeddata');
  const seeks = [await secondShown(1.5), await secondShown(0.5), await secondShown(2.7)];
  await Promise.all([video.play(), event('ended')]);
  const hasSound = video.webkitAudioDecodedByteCount > 0;
  return { seconds: Math.round(video.duration), seeks, hasSound, error: video.error };
}

test('Chromium plays and seeks the MP4 and the WebM', async () => {
  const source = fixture(
    'colors.mkv',
    '-f lavfi -i color=s=64x64:r=10,geq=16+60*floor(T):128:128 -f lavfi -i sine -t 3',
  );
  const takes = await Promise.all(
    ['take.mp4', 'take.webm'].map((name) => record(name, ['--camera', `file:${source}`])),
  );
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const { path } of takes) {
    const played = await page.evaluate(playAndSeek, new Uint8Array(readFileSync(path)));
    expect(played).toEqual({ seconds: 3, seeks: [1, 0, 2], hasSound: true, error: null });
  }
});

test('hardware is used only where a trial shows that it works', async () => {
  // A machine with a broken NVENC and a working AMF.
  const wrapper = standInFfmpeg(String.raw`
    *-encoders) printf ' V..... h264_nvenc x\n V..... h264_amf x\n V..... libx264 x\n';;
    *h264_nvenc*) echo '[error] Cannot load libcuda.so.1' >&2; exit 1;;
    *h264_amf*) for word; do shift; [ "$word" = h264_amf ] && word=libx264; set -- "$@" "$word"; done; exec "$real" "$@";;`);
  const flags = ['--camera', 'test', '--no-audio', '--size', '64x64', '--duration', '0.2', '--trace'];
  const { path, stats, stderr } = await record('take.mp4', flags, { env: { ACODEC_FFMPEG: wrapper } });
  expect(stderr).toContain('h264_nvenc gives way: ffmpeg stopped: Cannot load libcuda.so.1');
  expect([stats.backends['OMX.ffmpeg.h264.encoder'], probe(path).frames]).toEqual([expect.stringMatching(/AMF$/), 6]);
});

test.runIf(installed.includes('libsvtav1')).each(['take.mp4', 'take.webm'])(
  'AV1 in %s is faultless from an ffmpeg that has only SVT-AV1',
  async (name) => {
    const wrapper = standInFfmpeg(`*-encoders) echo ' V..... libsvtav1 x';;`);
    const flags = '--camera test --no-audio --size 176x144 --duration 0.2 --video-codec av1'.split(' ');
    const { code, path, stats } = await record(name, flags, { env: { ACODEC_FFMPEG: wrapper } });
    expect([code, await faultsOf(path), probe(path).frames]).toEqual([0, FAULTLESS, 6]);
    expect(stats.backends['OMX.ffmpeg.av1.encoder']).toContain('libsvtav1');
  },
);

test('the flags for size, rates and channels reach the file, and the trace shows every layer', async () => {
  const flags = '--fps 12.5 --video-bitrate 40k --audio-bitrate 32k --sample-rate 22050 --channels 1 --duration 2';
  const { path, stderr } = await record('take.mp4', [...TEST_SOURCES, ...flags.split(' '), '--trace']);
  const { video, audio } = probe(path);
  expect(video).toMatchObject({ width: 176, height: 144, r_frame_rate: '25/2', color_space: 'smpte170m' });
  expect(audio).toMatchObject({ sample_rate: '22050', channels: 1, duration: '2.000000' });
  expect(readFileSync(path, 'latin1')).toContain(' bitrate=40 ');
  expect(audio.bit_rate / 32_000).toBeCloseTo(1, 0);
  for (const line of [
    /Recorder .* Prepared -> Recording/,
    /Capture +video +176x144 at 12.5 fps/,
    /CodecSource audio +audio\/mp4a-latm comes from OMX.ffmpeg.aac.encoder/,
    /ACodec .* IdleToExecuting -> Executing/,
    /OMX .* video_encoder.avc on ffmpeg/,
    /Writer .* finished/,
    /info 800 MAX_DURATION_REACHED/,
  ]) {
    expect(stderr).toMatch(line);
  }
});
