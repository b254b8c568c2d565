import { copyFileSync } from 'node:fs';
import { cachedFile } from '../support/cache.js';
import { familyPssMb } from '../support/processes.js';
import { inTurn, medians } from '../support/statistics.js';
import { repeated } from './clips.js';
import { BLOCK_PLAYERS } from './players.js';
import { PtyRun, type PtyOptions } from './pty-run.js';
import type { Row } from './row.js';

const SAMPLE_MS = 200;

/** PSS divides a page among all who map it, so acodec would be let off half of the Node that also runs this script. */
function withOwnNode([program, ...args]: string[]): string[] {
  if (program !== process.execPath) return [program!, ...args];
  return [cachedFile('node', process.version, (path) => copyFileSync(program, path)), ...args];
}

async function peakMb(command: string[], options: PtyOptions): Promise<number> {
  const run = new PtyRun(withOwnNode(command), options);
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, familyPssMb(run.pid))), SAMPLE_MS);
  await run.exited.finally(() => clearInterval(timer));
  return peak;
}

export const memory: Row = {
  defaultRuns: 1,
  async measure({ clip, runs, pulse }) {
    const results = await inTurn(['acodec', 'mpv'], runs, (player) => peakMb(BLOCK_PLAYERS[player](clip()), pulse));
    return [
      {
        measure: 'Peak PSS of all processes',
        unit: 'MB',
        values: medians(results),
        target: { atMost: 1.5, peer: 'mpv' },
      },
    ];
  },
};

export const growth: Row = {
  defaultRuns: 1,
  async measure({ clip, runs, pulse }) {
    const clips = { long: repeated(clip(), 10), short: clip() };
    const { long, short } = medians(
      await inTurn(['long', 'short'], runs, (length) => peakMb(BLOCK_PLAYERS.acodec(clips[length]), pulse)),
    );
    const values = { acodec: long, 'the short file': short };
    return [
      { measure: 'Peak PSS, ten times as long', unit: 'MB', values, target: { atMost: 1.1, peer: 'the short file' } },
    ];
  },
};
