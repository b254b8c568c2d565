// Picture against sound, from outside: when a flash reaches the pty, minus when its beep reaches the null sink.
import { setTimeout as sleep } from 'node:timers/promises';
import { loudAtMs } from '../support/loudness.js';
import { median } from '../support/statistics.js';
import { FLASH_PERIOD_MS, flashClip, LAMP } from './clips.js';
import { acodec } from './players.js';
import { PtyRun } from './pty-run.js';
import type { Finding, Row, Setting } from './row.js';

/** Within a period: a flash and a beep are over by then, and the next have not begun. */
const BETWEEN_MS = 0.4 * FLASH_PERIOD_MS;
const PHASE_MS = 4000;
const PAUSE_MS = 1300;
const DRIFT_SECONDS = 600;
const FLASHES_A_MINUTE = 60_000 / FLASH_PERIOD_MS;

/** The first of each burst of times. */
const onsets = (times: number[]): number[] =>
  times.filter((atMs, at) => atMs - (times[at - 1] ?? -Infinity) > BETWEEN_MS);

/** The offset of each flash from the nearest beep, while `use` has the player. */
async function offsetsMs(
  pulse: Setting['pulse'],
  sink: string,
  clip: string,
  use: (run: PtyRun) => Promise<void>,
): Promise<number[]> {
  pulse.chunks.length = 0;
  const run = new PtyRun(acodec('play', '--ao', sink, clip), pulse);
  const red: number[] = [];
  run.onOutput((text, atMs) => LAMP.red.test(text) && red.push(atMs));
  await use(run);
  const beeps = onsets(pulse.chunks.flatMap((chunk) => loudAtMs(chunk) ?? []));
  return onsets(red).map((atMs) =>
    beeps.map((beepMs) => atMs - beepMs).reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a)),
  );
}

function findings(subject: string, offsets: number[]): Finding[] {
  const sizes = offsets.map(Math.abs);
  return [
    {
      measure: `Picture against sound, ${subject}`,
      unit: 'ms',
      values: { acodec: median(sizes) },
      target: { atMost: 10 },
    },
    {
      measure: `  worst of ${sizes.length} flashes`,
      unit: 'ms',
      values: { acodec: Math.max(...sizes) },
      target: { atMost: 25 },
    },
  ];
}

/** Keys come between two flashes, so that they cut neither a flash nor a beep in half. */
async function playPauseAndSeek(run: PtyRun): Promise<void> {
  const playPhase = async (): Promise<void> => {
    await sleep(PHASE_MS);
    await run.shows(LAMP.red);
    await sleep(BETWEEN_MS);
  };
  await playPhase();
  run.type(' ');
  await sleep(PAUSE_MS);
  run.type(' ');
  await playPhase();
  run.type('\x1b[C');
  await playPhase();
  await run.stop();
}

export const sync: Row = {
  defaultRuns: 1,
  async measure({ runs, pulse }) {
    const all: Finding[] = [];
    for (const sink of ['pulse', 'sdl', 'speaker']) {
      const offsets: number[] = [];
      for (let run = 0; run < runs; run++)
        offsets.push(...(await offsetsMs(pulse, sink, flashClip(30), playPauseAndSeek)));
      all.push(...findings(`--ao ${sink}`, offsets));
    }
    return all;
  },
};

export const drift: Row = {
  defaultRuns: 1,
  isOnRequest: true,
  async measure({ runs, pulse }) {
    const takes: number[][] = [];
    while (takes.length < runs)
      takes.push(await offsetsMs(pulse, 'pulse', flashClip(DRIFT_SECONDS), (run) => run.exited));
    const drifts = takes.map((offsets) =>
      Math.abs(median(offsets.slice(-FLASHES_A_MINUTE)) - median(offsets.slice(0, FLASHES_A_MINUTE))),
    );
    return [
      ...findings('10 minutes', takes.flat()),
      // The sink's monitor is read in blocks of 5 ms.
      { measure: '  last minute against first', unit: 'ms', values: { acodec: median(drifts) }, target: { atMost: 5 } },
    ];
  },
};
