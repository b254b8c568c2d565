import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { FdOutput } from './fd-output.js';
import { ShellJob } from './shell-job.js';
import type { TerminalStreams } from './terminal-streams.js';
import { TtyInput } from './tty-input.js';

export function processStreams(keysFromStdin: boolean): TerminalStreams {
  const output = new FdOutput(1);
  const isOneTerminal = isatty(1) && isatty(2) && fstatSync(1).rdev === fstatSync(2).rdev;
  const input = keyInput(keysFromStdin);
  const usesTerminal = input !== undefined || isatty(2);
  return {
    output,
    errors: isOneTerminal ? output : new FdOutput(2),
    input,
    job: usesTerminal && process.platform !== 'win32' ? new ShellJob() : undefined,
  };
}

function keyInput(keysFromStdin: boolean): TtyInput | undefined {
  if (keysFromStdin && isatty(0)) return new TtyInput('stdin');
  // With every stream redirected, a script is in charge and the terminal is not ours to take.
  const isWatched = isatty(1) || (!keysFromStdin && isatty(2));
  return isWatched ? new TtyInput('controlling-terminal') : undefined;
}
