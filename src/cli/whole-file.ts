import { randomUUID } from 'node:crypto';
import { existsSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MediaError, systemErrorCode } from '../foundation/errors.js';
import { ExitCode } from './command.js';

export function alreadyExists(output: string): MediaError {
  return new MediaError('io', `${output} already exists; name another file with -o, or add --force`);
}

/**
 * Makes the file of `-o` appear whole or not at all: `write` creates it at another path, and it then gets its name.
 * From this call on, a signal ends the process, and nothing is left behind.
 */
export async function writeWholeFile<Result>(
  output: string,
  mayReplace: boolean,
  write: (partialPath: string) => Promise<Result>,
): Promise<Result> {
  // Renaming onto a link, such as /dev/stdout, would replace the link itself.
  const target = mayReplace && existsSync(output) ? realpathSync(output) : output;
  const partialPath = join(dirname(target), `.acodec-${randomUUID()}.partial`);
  process.on('exit', () => existsSync(partialPath) && rmSync(partialPath));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(ExitCode.INTERRUPTED));
  const result = await write(partialPath);
  if (!mayReplace) claimName(target);
  renameSync(partialPath, target);
  return result;
}

/** Fails if another program has taken the name meanwhile. */
function claimName(path: string): void {
  try {
    writeFileSync(path, '', { flag: 'wx' });
  } catch (error) {
    throw systemErrorCode(error) === 'EEXIST' ? alreadyExists(path) : error;
  }
}
