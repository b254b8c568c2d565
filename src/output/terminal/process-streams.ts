import { closeSync, fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { busyTimeCounter } from './busy-time.js';
import { FdOutput } from './fd-output.js';
import { ShellJob } from './shell-job.js';
import type { TerminalStreams } from './terminal-streams.js';
import { TtyInput } from './tty-input.js';

export function processStreams(keysFromStdin: boolean): TerminalStreams {
  outliveTerminal();
  const output = new FdOutput(1);
  const isOneTerminal = isatty(1) && isatty(2) && fstatSync(1).rdev === fstatSync(2).rdev;
  const input = keyInput(keysFromStdin);
  const usesTerminal = input !== undefined || isatty(2);
  return {
    output,
    errors: isOneTerminal ? output : new FdOutput(2),
    input,
    job: usesTerminal && process.platform !== 'win32' ? new ShellJob() : undefined,
    busyMs: busyTimeCounter(),
  };
}

/** Keeps Node itself from ending the process over a terminal that has been closed. */
function outliveTerminal(): void {
  // It asks for the size on every SIGWINCH, and a failure is an error event.
  if (isatty(2)) process.stderr.on('error', () => undefined);
  // It aborts at exit if it cannot restore a terminal's mode, unless the descriptor is closed.
  const terminals = [0, 1, 2].filter(isatty);
  process.on('exit', () => terminals.filter((fd) => !isatty(fd)).forEach((fd) => closeSync(fd)));
}

function keyInput(keysFromStdin: boolean): TtyInput | undefined {
  if (keysFromStdin && isatty(0)) return new TtyInput('stdin');
  // With every stream redirected, a script is in charge and the terminal is not ours to take.
  const isWatched = isatty(1) || (!keysFromStdin && isatty(2));
  return isWatched ? new TtyInput('controlling-terminal') : undefined;
}
