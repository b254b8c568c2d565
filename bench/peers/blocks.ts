import { readFileSync } from 'node:fs';
import { scratchPath } from '../../test/support/fixtures.js';
import { cpuSeconds } from '../support/processes.js';
import { inTurn, median, medians } from '../support/statistics.js';
import { colorError } from './color-error.js';
import { bareFfmpeg, BLOCK_PLAYERS } from './players.js';
import { PtyRun } from './pty-run.js';
import type { Row } from './row.js';

/** The CPU time and the bytes of playing in half blocks, and how true to the clip those bytes are. */
export const blocks: Row = {
  defaultRuns: 3,
  async measure({ clip, runs, pulse }) {
    const stats = scratchPath('stats.json');
    const commands = {
      acodec: BLOCK_PLAYERS.acodec(clip(), '--stats', stats),
      mpv: BLOCK_PLAYERS.mpv(clip()),
      timg: BLOCK_PLAYERS.timg(clip()),
      ffmpeg: bareFfmpeg(clip()),
    };
    const dropped: number[] = [];
    const errors: number[] = [];
    const results = await inTurn(['acodec', 'mpv', 'timg', 'ffmpeg'], runs, async (player) => {
      let [output, megabytes] = ['', 0];
      const seconds = await cpuSeconds(async () => {
        const run = new PtyRun(commands[player], pulse);
        if (player === 'acodec') run.onOutput((text) => (output += text));
        await run.exited;
        megabytes = run.bytes / 1e6;
      });
      if (player === 'acodec') {
        dropped.push(JSON.parse(readFileSync(stats, 'utf8')).framesDropped);
        errors.push(await colorError(output, clip()));
      }
      return { seconds, megabytes };
    });
    const { acodec, mpv, timg } = medians(results, ({ megabytes }) => megabytes);
    return [
      {
        measure: 'CPU, blocks',
        unit: 's',
        values: medians(results, ({ seconds }) => seconds),
        target: { atMost: 0.6, peer: 'mpv' },
      },
      { measure: 'Bytes written', unit: 'MB', values: { acodec, mpv, timg }, target: { atMost: 1, peer: 'timg' } },
      { measure: '  frames dropped', unit: '', values: { acodec: median(dropped) }, target: { atMost: 0 } },
      { measure: '  mean colour error', unit: 'in 255', values: { acodec: median(errors) }, target: { atMost: 2 } },
    ];
  },
};
