import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchPath } from '../../test/support/fixtures.js';
import { inTurn, median, medians } from '../support/statistics.js';
import { LAMP, seekClip } from './clips.js';
import { BLOCK_PLAYERS } from './players.js';
import { PtyRun } from './pty-run.js';
import type { Row } from './row.js';

const KEYS = { right: '\x1b[C', home: '\x1b[1~' };
/** When Right is pressed. 5 s on, these lie evenly between two key frames. */
const POSITIONS_MS = [1250, 1750, 2250, 750];
const SETTLE_MS = 600;

async function keyToLampMs(run: PtyRun, key: string, color: RegExp): Promise<number> {
  const pressedAtMs = performance.now();
  run.type(key);
  return (await run.shows(color)) - pressedAtMs;
}

/** Right is each player's own short seek, and Home goes to the start. On this clip both land on a key frame. */
export const seek: Row = {
  defaultRuns: 2,
  async measure({ runs, pulse }) {
    // mpv 0.35 has nothing on this key.
    const bindings = scratchPath('input.conf');
    writeFileSync(bindings, 'HOME seek 0 absolute+keyframes\n');
    const commands = {
      acodec: BLOCK_PLAYERS.acodec(seekClip()),
      mpv: BLOCK_PLAYERS.mpv(seekClip(), `--input-conf=${bindings}`),
    };
    const results = await inTurn(['acodec', 'mpv'], runs, async (player) => {
      const run = new PtyRun(commands[player], pulse);
      const times = { right: [] as number[], home: [] as number[] };
      await run.shows(LAMP.blue);
      for (const positionMs of POSITIONS_MS) {
        await sleep(positionMs);
        times.right.push(await keyToLampMs(run, KEYS.right, LAMP.red));
        await sleep(SETTLE_MS);
        times.home.push(await keyToLampMs(run, KEYS.home, LAMP.blue));
      }
      await run.stop();
      return times;
    });
    const [right, home] = (['right', 'home'] as const).map((key) => medians(results, (times) => median(times[key])));
    const target = { atMost: 1.5, peer: 'mpv' };
    return [
      { measure: 'Right to new picture, 720p', unit: 'ms', values: right!, target },
      { measure: 'Home to new picture, a key frame', unit: 'ms', values: home!, target },
      { measure: '  on its own', unit: 'ms', values: { acodec: home!.acodec }, target: { atMost: 100 } },
    ];
  },
};
