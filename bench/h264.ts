// The soft H.264 decoder: its CPU time through the whole pipeline against single-threaded ffmpeg, and whether it plays
// 1080p30 at 6 Mb/s in real time. `npm run bench -- h264 [FILE...]` measures the CPU time of those files too.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { LAUNCHER } from '../test/support/acodec.js';
import { scratchPath } from '../test/support/fixtures.js';
import { mainClip, seekClip } from './peers/clips.js';
import { cpuSeconds } from './support/processes.js';
import { inTurn, medians } from './support/statistics.js';

const RUNS = 5;
const MAX_RATIO = 4;
const MAX_DROPPED = 0.01;
const PLAY = [process.execPath, LAUNCHER, 'play', '--soft-only', '--vo', 'null', '--ao', 'null'];

const run = ([command, ...args]: string[]): unknown => execFileSync(command!, args, { stdio: ['ignore', 2, 2] });

async function compareCpu(path: string): Promise<boolean> {
  const untimed = [...PLAY, '--untimed', '--no-audio', path];
  const commands = {
    acodec: untimed,
    startUp: [...untimed, '--duration', '0.01'],
    ffmpeg: ['ffmpeg', '-v', 'error', '-nostdin', '-threads', '1', '-i', `file:${path}`, '-an', '-f', 'null', '-'],
  };
  const results = await inTurn(['acodec', 'startUp', 'ffmpeg'], RUNS, (name) => cpuSeconds(() => run(commands[name])));
  const { acodec, startUp, ffmpeg } = medians(results);
  console.log(
    `${basename(path)}: ${acodec.toFixed(2)} s of CPU (${startUp.toFixed(2)} s to the first picture), ` +
      `ffmpeg ${ffmpeg.toFixed(2)} s, ratio ${(acodec / ffmpeg).toFixed(2)}`,
  );
  return acodec <= MAX_RATIO * ffmpeg;
}

function playInRealTime(path: string): boolean {
  const stats = scratchPath('stats.json');
  run([...PLAY, '--stats', stats, path]);
  const { framesRendered, framesDropped } = JSON.parse(readFileSync(stats, 'utf8')) as Record<string, number>;
  const frames = framesRendered! + framesDropped!;
  console.log(`${basename(path)} in real time: ${framesDropped} of ${frames} frames dropped`);
  return framesDropped! < MAX_DROPPED * frames;
}

const named = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? '.', path));
const passes: boolean[] = [];
for (const path of [...named, seekClip(), mainClip()]) passes.push(await compareCpu(path));
passes.push(playInRealTime(mainClip()));
process.exitCode = passes.every(Boolean) ? 0 : 1;
