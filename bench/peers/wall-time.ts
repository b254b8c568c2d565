// Commands that are timed from start to exit.
import { inTurn, medians } from '../support/statistics.js';
import { repeated, secondsOf } from './clips.js';
import { acodec, bareFfmpeg } from './players.js';
import { PtyRun, type PtyOptions } from './pty-run.js';
import type { Row } from './row.js';

const UNTIMED_SECONDS = 60;

async function wallMs(command: string[], options: PtyOptions): Promise<number> {
  const run = new PtyRun(command, options);
  await run.exited;
  return performance.now() - run.startMs;
}

export const untimed: Row = {
  defaultRuns: 3,
  async measure({ clip, runs, pulse }) {
    const long = repeated(clip(), Math.round(UNTIMED_SECONDS / secondsOf(clip())));
    const commands = {
      acodec: acodec('play', '--untimed', '--vo', 'null', '--ao', 'null', long),
      ffmpeg: bareFfmpeg(long),
    };
    const results = await inTurn(['acodec', 'ffmpeg'], runs, (program) => wallMs(commands[program], pulse));
    const values = medians(results, (ms) => ms / 1000);
    return [
      {
        measure: `--untimed --vo null, ${UNTIMED_SECONDS} s clip`,
        unit: 's',
        values,
        target: { atMost: 1.3, peer: 'ffmpeg' },
      },
    ];
  },
};

export const help: Row = {
  defaultRuns: 15,
  async measure({ runs, pulse }) {
    const commands = {
      '--help': acodec('--help'),
      'list-codecs': acodec('list-codecs'),
      node: [process.execPath, '-e', '0'],
    };
    const times = medians(
      await inTurn(['--help', 'list-codecs', 'node'], runs, (name) => wallMs(commands[name], pulse)),
    );
    return (['--help', 'list-codecs'] as const).map((name) => ({
      measure: `acodec ${name}`,
      unit: 'ms',
      values: { acodec: times[name], 'node -e 0': times.node },
      target: { atMost: 2, peer: 'node -e 0' },
    }));
  },
};
