import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PcmConverter } from '../../src/output/audio/pcm-converter.js';
import { acodec, acodecInPty, until } from '../support/acodec.js';
import { movie } from '../support/clips.js';
import { floats } from '../support/decode.js';
import { ffmpeg, fixture, scratchPath } from '../support/fixtures.js';
import { MONITOR_RATE, startPulseServer } from '../support/pulse-server.js';

const pcm = (sampleRate, channelCount) => ({ kind: 'pcm', sampleRate, channelCount });

test.each([
  [8000, 48_000],
  [96_000, 44_100],
  [44_100, 48_000],
])('a tone goes from %d to %d Hz with no delay and no change of length', (from, to) => {
  const tone = (rate) =>
    Float32Array.from({ length: rate }, (_, index) => Math.sin((2 * Math.PI * 1000 * index) / rate));
  const converter = new PcmConverter(pcm(from, 1), pcm(to, 1));
  const [input, expected] = [tone(from), tone(to)];
  const parts = [];
  for (let start = 0; start < from; start += 777) parts.push(...converter.convert(input.subarray(start, start + 777)));
  const output = [...parts, ...converter.finish()];
  expect(output).toHaveLength(to);
  expect(Math.max(...output.map((sample, index) => Math.abs(sample - expected[index])).slice(500, -500))).toBeLessThan(
    2e-4,
  );
});

test.each([4, 5, 6, 7, 8])('%i channels of no stated layout are mixed down as ffmpeg does it', (count) => {
  const frame = Float32Array.of(0.1, 0.2, 0.3, 0.9, 0.5, 0.7, 0.4, 0.8).slice(0, count);
  const path = scratchPath('frame.raw');
  writeFileSync(path, frame);
  const mixed = new PcmConverter(pcm(48_000, count), pcm(48_000, 2)).convert(frame);
  const expected = floats(ffmpeg(`-f f32le -ac ${count} -i ${path} -ac 2 -rematrix_maxval 1 -f f32le -`));
  for (const channel of [0, 1]) expect(mixed[channel]).toBeCloseTo(expected[channel], 5);
});

test('mono keeps its level in stereo', () => {
  expect([...new PcmConverter(pcm(8000, 1), pcm(8000, 2)).convert(Float32Array.of(0.5))]).toEqual([0.5, 0.5]);
});

test.each(['pulse', 'sdl', 'speaker'])('%s plays all of a ramp, across a pause', async (sink) => {
  const server = await startPulseServer();
  try {
    // Each level stands for one moment of the sound.
    const ramp = fixture('ramp.wav', `-f lavfi -i aevalsrc=(1000+floor(t*100)*50)/32768:s=${MONITOR_RATE} -t 3`);
    const { pty, exited } = acodecInPty(['play', '--ao', sink, ramp], { env: server.env });
    let shown = '';
    pty.onData((text) => (shown += text));
    await until(() => server.chunks.some(({ samples }) => samples.some((level) => level > 3000)));
    pty.write(' ');
    await until(
      () =>
        shown.includes('Paused') &&
        server.chunks.slice(-40).every(({ samples }) => samples.every((level) => level === 0)),
    );
    pty.write(' ');
    expect(await exited).toBe(0);
    await until(() => server.chunks.at(-1).samples.at(-1) === 0);
    const heard = new Set(server.chunks.flatMap(({ samples }) => [...samples]));
    const missing = Array.from({ length: 300 }, (_, step) => 1000 + step * 50).filter((level) => !heard.has(level));
    // A monitor source misses what the server rewinds over when a stream starts.
    expect(missing.length).toBeLessThan(10);
    expect(heard).toContain(1000 + 299 * 50);
  } finally {
    await server.stop();
  }
});

test('with no device, auto warns once and plays the picture, and a named sink fails', async () => {
  const stats = scratchPath('stats.json');
  const home = dirname(stats);
  writeFileSync(join(home, '.asoundrc'), 'pcm.!default { type hw card 31 }\n');
  const env = { HOME: home, PULSE_SERVER: `unix:${join(home, 'none')}` };
  const play = (...flags) => acodec(['play', '--vo', 'null', '--duration', '1', ...flags, movie()], env);
  expect(await play('--stats', stats)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^acodec: warning: no sound device.*\n$/),
  });
  const { framesRendered, framesDropped, audioOutput } = JSON.parse(readFileSync(stats, 'utf8'));
  expect([framesRendered + framesDropped, audioOutput]).toEqual([25, 'null']);
  for (const sink of ['pulse', 'sdl', 'speaker'])
    expect(await play('--ao', sink)).toMatchObject({ code: 1, stderr: expect.stringMatching(/^acodec: .*\n$/) });
});
