import { CommanderError } from 'commander';
import { describeInput } from '../datasource/input-name.js';
import { describeError } from '../foundation/errors.js';
import { exactArguments } from '../foundation/file-names.js';
import { printable } from '../foundation/printable.js';
import { program } from './program.js';
import { ExitCode, UsageError } from './command.js';
import { hasMediaName, hasPlaylistName } from './media-names.js';

const LINGER_MS = 500;

function suggestPlay([first = '']: readonly string[]): void {
  if (first.startsWith('-') || !(hasMediaName(first) || hasPlaylistName(first) || first.includes('/'))) return;
  throw new UsageError(`a command comes first (Did you mean acodec play ${describeInput(first)}?)`);
}

function exitWith(error: unknown): never {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? ExitCode.DONE : ExitCode.USAGE);
  // At exit, so that it follows the restoring of the terminal.
  process.on('exit', () => process.stderr.write(`acodec: ${printable(describeError(error))}\n`));
  process.exit(error instanceof UsageError ? ExitCode.USAGE : ExitCode.FAILED);
}

/** A plugin may have left a timer or a worker running, which must not keep a finished command alive. */
function exitSoon(): void {
  setTimeout(() => process.stdout.write('', () => process.exit()), LINGER_MS).unref();
}

process.on('uncaughtException', exitWith);
const args = exactArguments();
suggestPlay(args);
program.parseAsync(args, { from: 'user' }).then(exitSoon, exitWith);
