import { REPLIES } from '../../test/support/graphics.js';
import { cpuSeconds } from '../support/processes.js';
import { inTurn, medians } from '../support/statistics.js';
import { BLOCK_PLAYERS, mpvSixel } from './players.js';
import { PtyRun } from './pty-run.js';
import type { Row } from './row.js';

const RASTER = /q"1;1;(\d+);(\d+)\D/g;
const LONGEST_RASTER = 16;

/** mpv is given the size that acodec chooses in an xterm. The CPU time is per pixel drawn, so no player gains by drawing less. */
export const sixel: Row = {
  defaultRuns: 3,
  async measure({ clip, runs, pulse }) {
    let [width, height] = [0, 0];
    const results = await inTurn(['acodec', 'mpv'], runs, async (player) => {
      const isOurs = player === 'acodec';
      const command = isOurs ? BLOCK_PLAYERS.acodec(clip(), '--vo', 'sixel') : mpvSixel(clip(), width, height);
      const drawn = { pictures: 0, pixels: 0, megabytes: 0 };
      const seconds = await cpuSeconds(async () => {
        const run = new PtyRun(command, { env: pulse.env, replies: REPLIES.xterm });
        let rest = '';
        run.onOutput((text) => {
          for (const [, across, down] of (rest + text).matchAll(RASTER)) {
            if (isOurs && Number(across) > width) [width, height] = [Number(across), Number(down)];
            drawn.pictures++;
            drawn.pixels += Number(across) * Number(down);
          }
          rest = (rest + text).slice(-LONGEST_RASTER).replace(RASTER, '');
        });
        await run.exited;
        drawn.megabytes = run.bytes / 1e6;
      });
      return { seconds, ...drawn };
    });
    const perPicture = medians(results, ({ seconds, pixels }) => (1000 * seconds * width * height) / pixels);
    return [
      {
        measure: `CPU, sixel, per ${width}x${height} picture`,
        unit: 'ms',
        values: perPicture,
        target: { atMost: 0.6, peer: 'mpv' },
      },
      { measure: '  CPU in all', unit: 's', values: medians(results, ({ seconds }) => seconds) },
      { measure: '  pictures', unit: '', values: medians(results, ({ pictures }) => pictures) },
      {
        measure: '  their mean size',
        unit: 'kilopixels',
        values: medians(results, ({ pixels, pictures }) => pixels / pictures / 1000),
      },
      { measure: '  bytes written', unit: 'MB', values: medians(results, ({ megabytes }) => megabytes) },
    ];
  },
};
