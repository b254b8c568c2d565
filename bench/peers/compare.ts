// acodec against mpv, timg and bare ffmpeg, on the same clips in a real pty. Linux only.
import { spawnSync } from 'node:child_process';
import { cpus, loadavg } from 'node:os';
import { startPulseServer } from '../../test/support/pulse-server.js';
import { blocks } from './blocks.js';
import { flashClip, mainClip } from './clips.js';
import { growth, memory } from './memory.js';
import { paused } from './paused.js';
import { acodec, BLOCK_PLAYERS } from './players.js';
import { PtyRun } from './pty-run.js';
import type { Finding, Row, Setting } from './row.js';
import { seek } from './seek.js';
import { sixel } from './sixel.js';
import { start } from './start.js';
import { drift, sync } from './sync.js';
import { help, untimed } from './wall-time.js';

// prettier-ignore
export const ROWS: Readonly<Record<string, Row>> =
  { blocks, start, seek, sixel, sync, drift, memory, growth, untimed, paused, help };
const VERSION_FLAGS = { mpv: '--version', timg: '--version', ffmpeg: '-version', pulseaudio: '--version' };

const figure = (value: number): string =>
  `${Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3))}`;

function versionOf(program: string, flag: string): string {
  const { error, stdout, stderr } = spawnSync(program, [flag], { encoding: 'utf8' });
  if (error) throw new Error(`the comparison needs ${program}, which is not installed`);
  return `${program} ${/\d+\.[\d.]+/.exec(stdout + stderr)?.[0]}`;
}

/** Prints a finding, and tells whether its target holds. */
function report({ measure, unit, values, target }: Finding): boolean {
  const figures = Object.entries(values).map(([program, value]) => `${program} ${figure(value)}`);
  const line = `${`${measure}${unit && ` (${unit})`}`.padEnd(52)} ${figures.join(', ')}`;
  const result = target?.peer ? values.acodec / values[target.peer]! : values.acodec;
  const holds = !target || result <= target.atMost;
  const ratio = target?.peer ? `${result.toFixed(2)} of ${target.peer}, ` : '';
  console.log(target ? `${holds ? 'holds ' : 'MISSED'} ${line}; ${ratio}at most ${target.atMost}` : `       ${line}`);
  return holds;
}

/** The players get the sound server's new home folder, in which their caches are empty. */
async function warmUp(pulse: Setting['pulse']): Promise<void> {
  await new PtyRun(acodec('list-codecs'), pulse).exited;
  for (const command of Object.values(BLOCK_PLAYERS)) await new PtyRun(command(flashClip(2)), pulse).exited;
}

/** Measures the named rows, or else the usual ones, and prints medians. True if every target holds. */
export async function compare(names: readonly string[], options: { runs?: number; clip?: string }): Promise<boolean> {
  const rows =
    names.length > 0 ? names.map((name) => ROWS[name]!) : Object.values(ROWS).filter((row) => !row.isOnRequest);
  const versions = Object.entries(VERSION_FLAGS).map(([program, flag]) => versionOf(program, flag));
  console.log(
    `${cpus().length} x ${cpus()[0]?.model}, load ${loadavg()[0]}; Node ${process.version}, ${versions.join(', ')}`,
  );
  const pulse = await startPulseServer();
  const verdicts: boolean[] = [];
  try {
    await warmUp(pulse);
    for (const row of rows) {
      const setting = { clip: () => mainClip(options.clip), runs: options.runs ?? row.defaultRuns, pulse };
      verdicts.push(...(await row.measure(setting)).map(report));
    }
  } finally {
    await pulse.stop();
  }
  return verdicts.every(Boolean);
}
