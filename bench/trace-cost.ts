// What tracing adds to the CPU time of a run, start-up and ffmpeg included. Takes the number of rounds. Needs bash.
import { spawnSync } from 'node:child_process';
import { LAUNCHER } from '../test/support/acodec.js';
import { fixture, scratchPath } from '../test/support/fixtures.js';

const ROUNDS = Number(process.argv[2] ?? 7);
const film = fixture(
  'film.mp4',
  '-f lavfi -i testsrc2=s=1280x720:r=30 -f lavfi -i sine=r=48000 -t 10 -ac 2 -c:v libx264 -preset veryfast -pix_fmt yuv420p -c:a aac',
);
const song = fixture('song.m4a', '-f lavfi -i anoisesrc=r=48000:c=pink:seed=1 -t 120 -ac 2 -c:a aac -aac_coder fast');

const RUNS = {
  '720p30, 10 s': ['--vo', 'blocks', '--ao', 'null', film],
  // The most events for the least work.
  'AAC, 120 s, untimed': ['--untimed', '--ao', 'null', song],
};
const TRACES = {
  off: [],
  '--trace': ['--trace'],
  '--trace-file': ['--trace-file', scratchPath('trace.jsonl')],
};

function cpuSeconds(args: readonly string[]): number {
  const script = 'TIMEFORMAT="%3U %3S"; time "$@" >/dev/null 2>&1';
  const { stderr, status } = spawnSync('bash', ['-c', script, 'bash', process.execPath, LAUNCHER, 'play', ...args]);
  if (status !== 0) throw new Error(`acodec play ${args.join(' ')} failed`);
  return String(stderr)
    .split(' ')
    .reduce((sum, seconds) => sum + Number(seconds), 0);
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const rows = Object.entries(RUNS).map(([run, args]) => {
  // Each round runs every variant, so that a change in the machine's load falls on all of them.
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.values(TRACES).map((flags) => cpuSeconds([...flags, ...args])),
  );
  const cells = Object.keys(TRACES).map((name, index) => {
    const percent = (median(rounds.map((round) => round[index] / round[0])) - 1) * 100;
    const seconds = `${median(rounds.map((round) => round[index])).toFixed(2)} s`;
    return [name, index === 0 ? seconds : `${seconds} (${percent < 0 ? '' : '+'}${percent.toFixed(1)}%)`];
  });
  return { run, ...Object.fromEntries(cells) };
});
console.table(rows);
