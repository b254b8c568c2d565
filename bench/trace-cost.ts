// What tracing adds to the CPU time of a run, start-up and ffmpeg included. Takes the number of rounds. Linux only.
import { execFileSync } from 'node:child_process';
import { LAUNCHER } from '../test/support/acodec.js';
import { scratchPath } from '../test/support/fixtures.js';
import { cachedClip } from './support/cache.js';
import { cpuSeconds } from './support/processes.js';
import { inTurn, median } from './support/statistics.js';

const ROUNDS = Number(process.argv[2] ?? 7);
const film = cachedClip(
  'traced.mp4',
  '-f lavfi -i testsrc2=s=1280x720:r=30 -f lavfi -i sine=r=48000 -t 10 -ac 2 -c:v libx264 -preset veryfast -pix_fmt yuv420p -c:a aac',
);
const song = cachedClip(
  'traced.m4a',
  '-f lavfi -i anoisesrc=r=48000:c=pink:seed=1 -t 120 -ac 2 -c:a aac -aac_coder fast',
);

const RUNS = {
  '720p30, 10 s': ['--vo', 'blocks', '--ao', 'null', film],
  'AAC, 10 s': ['--duration', '10', '--ao', 'null', song],
  // The most events for the least work.
  'AAC, 120 s, untimed': ['--untimed', '--ao', 'null', song],
};
const TRACES: Record<string, string[]> = {
  off: [],
  '--trace': ['--trace'],
  '--trace-file': ['--trace-file', scratchPath('trace.jsonl')],
};

const rows = [];
for (const [run, args] of Object.entries(RUNS)) {
  const play = (name: string): unknown =>
    execFileSync(process.execPath, [LAUNCHER, 'play', ...TRACES[name]!, ...args], { stdio: 'ignore' });
  const results = await inTurn(Object.keys(TRACES), ROUNDS, (name) => cpuSeconds(() => play(name)));
  const cells = Object.entries(results).map(([name, seconds]) => {
    const percent = (median(seconds.map((value, round) => value / results.off![round]!)) - 1) * 100;
    const change = name === 'off' ? '' : ` (${percent < 0 ? '' : '+'}${percent.toFixed(1)}%)`;
    return [name, `${median(seconds).toFixed(2)} s${change}`];
  });
  rows.push({ run, ...Object.fromEntries(cells) });
}
console.table(rows);
