import { readFileSync, writeFileSync } from 'node:fs';
import wav from 'node-wav';
import { expect, test } from 'vitest';
import { acodec } from '../support/acodec.js';
import { AAC, movie, PICTURE, SOUND } from '../support/clips.js';
import { decode, expectSameSound, frameHashes, referencePcm } from '../support/decode.js';
import { ffmpeg, ffprobe, fixture, scratchPath } from '../support/fixtures.js';

test.each([
  ['mp4', '-c:v libx264 -bf 3'],
  ['mp4', '-c:v libx264 -movflags frag_keyframe+empty_moov -g 10'],
  ['mp4', '-c:v libx264 -pix_fmt yuv444p -vf scale=161:91'],
  ['mp4', '-c:v libx265 -x265-params log-level=none -pix_fmt yuv420p10le'],
  ['mp4', '-c:v libvpx-vp9 -deadline realtime'],
  ['mp4', '-c:v mpeg4 -bf 2'],
  ['mp4', '-c:v mpeg2video -bf 2'],
  ['mov', '-c:v mjpeg'],
  ['3gp', '-c:v h263 -s 176x144'],
])("frames of %s with %s equal ffmpeg's", async (extension, flags) => {
  const path = fixture(`video.${extension}`, `${PICTURE} -t 1 ${flags}`);
  const { code, stderr, frames, hashes } = await decode(path);
  expect({ code, stderr, hashes }).toEqual({ code: 0, stderr: '', hashes: frameHashes(path) });
  expect(frames.map(([timeUs]) => Number(timeUs))).toEqual(frames.map((_, index) => index * 40_000));
});

test.each([
  ['m4a', AAC],
  ['m4a', `${AAC} -ac 6`],
  ['m4a', '-c:a alac'],
  ['mp4', '-c:a libopus -strict -2'],
  ['mp4', '-c:a flac -strict -2'],
  ['mp4', '-c:a libmp3lame'],
  ['mp4', '-c:a ac3'],
  ['mov', '-c:a pcm_s24be'],
  ['mov', '-c:a pcm_f32le -ar 96000'],
  ...['u8', 's16le', 's24le', 's32le', 'f64le', 'alaw', 'mulaw'].map((encoding) => ['wav', `-c:a pcm_${encoding}`]),
])("sound of %s with %s equals ffmpeg's", async (extension, flags) => {
  const path = fixture(`sound.${extension}`, `${SOUND} -t 1 ${flags}`);
  const { code, stderr, pcm } = await decode(path);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  // Some versions of ffmpeg keep the padding of the last packet, and some cut it.
  const { sample_rate: rate, channels } = ffprobe(path, '-show_streams').streams[0];
  const secondBytes = rate * channels * 4;
  // Two MP3 decoders in single precision round differently. ISO allows 6e-5.
  const tolerance = flags.includes('mp3') ? 1e-5 : undefined;
  expectSameSound(pcm.subarray(0, secondBytes), referencePcm(path).subarray(0, secondBytes), tolerance);
  expect(pcm.length).toBeLessThan(secondBytes * 1.04);
});

test.each([
  ['closed', () => movie()],
  ['open', () => movie('-x264-params open-gop=1')],
])('--start and --duration are exact to the frame and the sample, with %s groups', async (_, make) => {
  const path = make();
  const { frames, hashes, pcm, bytes, stderr } = await decode(path, '--start', '1.93', '--duration', '0:01.5');
  expect([frames[0][0], hashes, stderr]).toEqual(['1960000', frameHashes(path).slice(49, 86), '']);
  expectSameSound(pcm, referencePcm(path).subarray(92_640 * 8, 164_640 * 8));
  const { sampleRate, channelData } = wav.decode(Buffer.from(Uint8Array.from(bytes).buffer));
  expect([sampleRate, channelData.length, channelData[0].length]).toEqual([48_000, 2, 72_000]);
});

test('an edit list hides what lies outside its edits', async () => {
  // The muxer writes an empty edit and a real one for a delayed track; both become real ones here.
  const source = fixture('delayed.mp4', ['-itsoffset', '1', '-i', movie(), '-an', '-c', 'copy']);
  const bytes = readFileSync(source);
  const entries = bytes.indexOf('elst') + 12;
  const { time_base: timeBase } = ffprobe(source, '-show_streams').streams[0];
  const frameTicks = timeBase.split('/')[1] / 25;
  const firstTicks = bytes.readInt32BE(entries + 16);
  [
    [400, 60],
    [200, 10],
  ].forEach(([durationMs, frame], index) => {
    bytes.writeInt32BE(durationMs, entries + index * 12);
    bytes.writeInt32BE(firstTicks + frame * frameTicks, entries + index * 12 + 4);
  });
  const path = scratchPath('edited.mp4');
  writeFileSync(path, bytes);
  const all = frameHashes(movie());
  expect((await decode(path)).hashes).toEqual([...all.slice(60, 70), ...all.slice(10, 15)]);
});

test('a change of size passes through OutputPortSettingsChanged and loses no frame', async () => {
  const raw = scratchPath('resize.h264');
  writeFileSync(
    raw,
    Buffer.concat(['160x90', '64x48'].map((size) => ffmpeg(`${PICTURE} -t 1 -s ${size} -c:v libx264 -bf 0 -f h264 -`))),
  );
  const path = fixture('resize.mp4', ['-r', '25', '-i', raw, '-c', 'copy']);
  const trace = scratchPath('trace.jsonl');
  const { frames, hashes, stderr } = await decode(path, '--trace', '--trace-file', trace);
  expect([hashes, frames[24][1], frames[25][1]]).toEqual([frameHashes(path), '160x90', '64x48']);
  expect(stderr.match(/Executing -> OutputPortSettingsChanged/g)).toHaveLength(2);
  const [header, ...events] = readFileSync(trace, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(header).toMatchObject({ format: 'acodec-trace', version: 1 });
  expect(events.filter(({ to }) => to === 'NATIVE_WINDOW')).toHaveLength(50);
  const layers = new Set(events.filter(({ event }) => event === 'state').map(({ layer }) => layer));
  expect(layers).toEqual(new Set(['MediaPlayer', 'MediaCodec', 'ACodec', 'OMX']));

  const y4m = scratchPath('out.y4m');
  await acodec(['play', '--untimed', '--vo', `y4m:${y4m}`, path]);
  const written = frameHashes(y4m);
  expect([written.length, written.slice(0, 25)]).toEqual([50, hashes.slice(0, 25)]);
});

test('damaged packets give one warning, and play goes on to the end', async () => {
  const bytes = readFileSync(movie());
  const { pos, size } = ffprobe(movie(), '-select_streams v -show_packets').packets[30];
  bytes.fill(0xff, Number(pos), Number(pos) + Number(size));
  const path = scratchPath('damaged.mp4');
  writeFileSync(path, bytes);
  const { code, stderr, hashes } = await decode(path);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^acodec: warning: .*h264 stream is damaged.*\n$/)]);
  expect(hashes.slice(-50)).toEqual(frameHashes(movie()).slice(-50));
});

test('a truncated file plays what it has, and warns once', async () => {
  const whole = readFileSync(movie('-movflags faststart'));
  const path = scratchPath('cut.mp4');
  writeFileSync(path, whole.subarray(0, whole.length * 0.6));
  const { code, stderr, hashes } = await decode(path);
  expect([code, stderr]).toEqual([0, `acodec: warning: ${path}: it is cut short; playing what is there\n`]);
  expect(hashes.slice(0, 50)).toEqual(frameHashes(movie()).slice(0, 50));
});
