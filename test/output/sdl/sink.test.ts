import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { systemClock } from '../../../src/foundation/clock.js';
import { SdlAudioSink } from '../../../src/output/sdl/sdl-sink.js';
import { until } from '../../support/acodec.js';
import { MONITOR_RATE, startPulseServer } from '../../support/pulse-server.js';

const STEP_FRAMES = MONITOR_RATE / 1000;
const FIRST_LEVEL = 1000;

test('the position is where the server has got to, and a flush starts it over', async () => {
  const server = await startPulseServer();
  for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
  const sink = new SdlAudioSink(systemClock);
  try {
    const listener = { onWantsData() {}, onUnderrun() {}, onError: expect.unreachable };
    await sink.open({ kind: 'pcm', sampleRate: MONITOR_RATE, channelCount: 2 }, listener);
    // The level counts milliseconds.
    const level = (index) => (FIRST_LEVEL + Math.floor(index / 2 / STEP_FRAMES)) / 32768;
    sink.write(Float32Array.from({ length: 2 * 2 * MONITOR_RATE }, (_, index) => level(index)));
    expect(sink.position()).toBeUndefined();
    sink.resume();
    const readings = [];
    let isDone = false;
    for (void sink.drain().then(() => (isDone = true)); !isDone; await sleep(20)) {
      const frames = sink.position()?.frames;
      if (frames) readings.push({ playedMs: frames / STEP_FRAMES, atMs: performance.now() });
    }
    await until(() => server.chunks.some(({ samples }) => samples.includes(FIRST_LEVEL + 1999)));
    const leadsMs = readings.flatMap(({ playedMs, atMs }) => {
      const heard = server.chunks.find((chunk) => chunk.atMs >= atMs && chunk.samples.at(-1) >= FIRST_LEVEL);
      return heard ? playedMs + (heard.atMs - atMs) - (heard.samples.at(-1) - FIRST_LEVEL) : [];
    });
    // The queue holds two seconds, so a position that counted what was written would be far off.
    expect(Math.abs(leadsMs.sort((a, b) => a - b)[leadsMs.length >> 1])).toBeLessThan(200);
    sink.flush();
    sink.write(new Float32Array(2 * MONITOR_RATE));
    await until(() => sink.position());
    expect(sink.position().frames).toBeLessThan(MONITOR_RATE);
  } finally {
    await sink.close();
    await server.stop();
  }
});
