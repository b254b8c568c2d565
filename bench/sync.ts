// Picture against sound, from outside: when a flash reaches the pty, minus when its beep reaches a PulseAudio null sink.
import { setTimeout as sleep } from 'node:timers/promises';
import { acodecInPty } from '../test/support/acodec.js';
import { fixture } from '../test/support/fixtures.js';
import { MONITOR_RATE, startPulseServer } from '../test/support/pulse-server.js';

const WHITE = /48;2;25\d;25\d;25\d/;
const LOUD = 3000;
const PHASE_MS = 5200;

const clip = fixture('flash-and-beep.mp4', [
  ...['-f', 'lavfi', '-i', "color=black:s=1280x720:r=30,drawbox=c=white:t=fill:enable='lt(mod(n+8,15),3)'"],
  ...['-f', 'lavfi', '-i', "aevalsrc='0.5*sin(2000*PI*t)*lt(mod(t+8/30,0.5),0.1)':s=48000"],
  ...'-t 40 -c:v libx264 -preset veryfast -g 60 -pix_fmt yuv420p -c:a aac'.split(' '),
]);

function beepTimes(chunks) {
  const times = [];
  let lastLoudMs = -Infinity;
  for (const { atMs, samples } of chunks) {
    const index = samples.findIndex((sample) => Math.abs(sample) > LOUD);
    if (index < 0) continue;
    // The recorder gets a block when the sink has finished playing it.
    if (atMs - lastLoudMs > 200) times.push(atMs - ((samples.length - index) * 1000) / MONITOR_RATE);
    lastLoudMs = atMs;
  }
  return times;
}

const rows = [];
for (const sink of ['pulse', 'speaker']) {
  const server = await startPulseServer();
  const { pty, exited } = acodecInPty(['play', '--ao', sink, clip], { cols: 160, rows: 45, env: server.env });
  const flashes = [];
  let phase = 'from the start';
  pty.onData((text) => {
    const atMs = performance.now();
    if (WHITE.test(text) && atMs - (flashes.at(-1)?.atMs ?? 0) > 200) flashes.push({ atMs, phase });
  });
  await sleep(PHASE_MS + 1000);
  pty.write(' ');
  await sleep(1300);
  for (const [name, key] of [
    ['after a pause', ' '],
    ['after a seek', '\x1b[C'],
  ]) {
    // Between two flashes, so that the key cuts neither a flash nor a beep in half.
    for (const count = flashes.length; key !== ' ' && flashes.length === count;) await sleep(5);
    await sleep(200);
    phase = name;
    pty.write(key);
    await sleep(PHASE_MS);
  }
  pty.write('q');
  await exited;
  await server.stop();
  const beeps = beepTimes(server.chunks);
  for (const name of new Set(flashes.map((flash) => flash.phase))) {
    const offsets = flashes
      .filter((flash) => flash.phase === name)
      .map(({ atMs }) => beeps.map((beepMs) => atMs - beepMs).sort((a, b) => Math.abs(a) - Math.abs(b))[0])
      .sort((a, b) => a - b);
    const ms = (index) => Number(offsets.at(index).toFixed(1));
    rows.push({
      sink,
      phase: name,
      flashes: offsets.length,
      'median ms': ms(offsets.length >> 1),
      'least ms': ms(0),
      'most ms': ms(-1),
    });
  }
  if (flashes.length === 0) rows.push({ sink, phase: 'nothing was shown' });
}
console.table(rows);
