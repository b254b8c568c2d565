// What a 3-hour MP4 costs against a 3-minute one: the time to open it, and the memory to play all of it. Linux only.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { acodec, LAUNCHER } from '../test/support/acodec.js';
import { fixture, scratchPath } from '../test/support/fixtures.js';
import { median } from './support/statistics.js';

const OPENINGS = 9;
const piece = fixture(
  'piece.mp4',
  '-f lavfi -i testsrc2=s=64x36:r=30 -f lavfi -i sine=r=48000 -t 10 -c:v libx264 -g 60 -pix_fmt yuv420p -c:a aac',
);

/** From MediaPlayer's Preparing to its Prepared, and from the start of the process to the first frame. */
async function openingMs(clip) {
  const [stats, trace] = [scratchPath('stats.json'), scratchPath('trace.jsonl')];
  await acodec([
    'play',
    '--vo',
    'null',
    '--ao',
    'null',
    '--duration',
    '0.1',
    '--stats',
    stats,
    '--trace-file',
    trace,
    clip,
  ]);
  const events = readFileSync(trace, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const at = (state) => events.find(({ layer, to }) => layer === 'MediaPlayer' && to === state).atUs;
  return [(at('Prepared') - at('Preparing')) / 1000, JSON.parse(readFileSync(stats, 'utf8')).firstFrameMs];
}

/** The peak RSS of acodec's own process; ffmpeg never sees the index. */
async function peakMb(clip) {
  const child = spawn(process.execPath, [LAUNCHER, 'play', '--untimed', '--vo', 'null', '--ao', 'null', clip]);
  let peak = 0;
  const timer = setInterval(() => {
    peak = Number(/^VmHWM:\s+(\d+)/m.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1] ?? 0) / 1024 || peak;
  }, 50);
  await once(child, 'exit');
  clearInterval(timer);
  return Math.round(peak);
}

const rows = [];
for (const minutes of [3, 180]) {
  const clip = fixture('clip.mp4', `-stream_loop ${minutes * 6 - 1} -i ${piece} -c copy`);
  const openings = [];
  while (openings.length < OPENINGS) openings.push(await openingMs(clip));
  const [prepareMs, firstFrameMs] = [0, 1].map((column) => Math.round(median(openings.map((row) => row[column]))));
  rows.push({ minutes, prepareMs, firstFrameMs, peakMb: await peakMb(clip) });
}
console.table(rows);
