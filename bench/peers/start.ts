import { setTimeout as sleep } from 'node:timers/promises';
import { Screen } from '../../test/support/screen.js';
import { inTurn, medians } from '../support/statistics.js';
import { BLOCK_PLAYERS } from './players.js';
import { ANY_COLOR, COLUMNS, PtyRun, ROWS } from './pty-run.js';
import type { Row } from './row.js';

/** From a picture's first cell, by when it is surely complete. */
const DRAWING_MS = 300;

/** When the last cell of the picture was first drawn, found by replaying the output. */
async function firstPictureMs(run: PtyRun): Promise<number> {
  const reads: { bytes: Buffer; atMs: number }[] = [];
  run.onOutput((text, atMs) => reads.push({ bytes: Buffer.from(text, 'latin1'), atMs }));
  await run.shows(ANY_COLOR);
  await sleep(DRAWING_MS);
  const playing = [...reads];
  await run.stop();
  const [ending, screen] = [new Screen(COLUMNS, ROWS), new Screen(COLUMNS, ROWS)];
  await ending.write(Buffer.concat(playing.map(({ bytes }) => bytes)));
  const { left, top, width, height } = ending.picture.box;
  for (const { bytes, atMs } of playing) {
    await screen.write(bytes);
    if (screen.pixel(left + width - 1, top + height - 1)) return atMs - run.startMs;
  }
  throw new Error('the replay did not end as it did before');
}

export const start: Row = {
  defaultRuns: 5,
  async measure({ clip, runs, pulse }) {
    const results = await inTurn(['acodec', 'mpv', 'timg'], runs, (player) =>
      firstPictureMs(new PtyRun(BLOCK_PLAYERS[player](clip()), pulse)),
    );
    return [
      { measure: 'Command to first picture', unit: 'ms', values: medians(results), target: { atMost: 1, peer: 'mpv' } },
    ];
  },
};
