import { setTimeout as sleep } from 'node:timers/promises';
import { familyCpuSeconds } from '../support/processes.js';
import { inTurn, medians } from '../support/statistics.js';
import { BLOCK_PLAYERS } from './players.js';
import { ANY_COLOR, PtyRun } from './pty-run.js';
import type { Row } from './row.js';

const SETTLE_MS = 1000;
const WATCH_SECONDS = 5;

export const paused: Row = {
  defaultRuns: 1,
  async measure({ clip, runs, pulse }) {
    const results = await inTurn(['acodec', 'mpv'], runs, async (player) => {
      const run = new PtyRun(BLOCK_PLAYERS[player](clip()), pulse);
      await run.shows(ANY_COLOR);
      await sleep(SETTLE_MS);
      run.type(' ');
      await sleep(SETTLE_MS);
      const before = familyCpuSeconds(run.pid);
      await sleep(WATCH_SECONDS * 1000);
      const seconds = familyCpuSeconds(run.pid) - before;
      await run.stop();
      return (100 * seconds) / WATCH_SECONDS;
    });
    return [{ measure: 'CPU while paused', unit: '%', values: medians(results), target: { atMost: 1 } }];
  },
};
