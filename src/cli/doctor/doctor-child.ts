/**
 * The process in which one check runs, since a driver or a library can hang or abort whoever calls it.
 * Takes the check's name and its options as JSON. Writes a line of JSON to descriptor 3 for each finding, and ends when
 * it is done or its standard input closes.
 */
import { writeSync } from 'node:fs';
import { describeError } from '../../foundation/errors.js';
import { checkComponents, checkFfmpeg } from './codec-checks.js';
import { checkDevices } from './device-check.js';
import type { Check, CheckOptions } from './finding.js';
import { checkHardwareDecoding, checkHardwareEncoding } from './hardware-checks.js';
import { checkPulse, checkSdlSound, checkSpeaker, checkWindow } from './output-checks.js';

const CHECKS = {
  ffmpeg: checkFfmpeg,
  components: checkComponents,
  decoding: checkHardwareDecoding,
  recording: checkHardwareEncoding,
  pulse: checkPulse,
  speaker: checkSpeaker,
  sdl: checkSdlSound,
  SDL2: checkWindow,
  devices: checkDevices,
} satisfies Record<string, Check>;

export type CheckName = keyof typeof CHECKS;

const send = (answer: object): number => writeSync(3, `${JSON.stringify(answer)}\n`);

async function run(name: CheckName, options: CheckOptions): Promise<void> {
  for await (const finding of CHECKS[name](options)) send({ finding });
}

process.stdin.on('end', () => process.exit()).resume();
void run(process.argv[2] as CheckName, JSON.parse(process.argv[3]!) as CheckOptions)
  .then(
    () => send({ isDone: true }),
    (error: unknown) => send({ failure: describeError(error) }),
  )
  .finally(() => process.exit());
