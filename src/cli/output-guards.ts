import { fstatSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { resolveInput } from '../datasource/input-name.js';
import { onDisk } from '../foundation/file-names.js';
import { UsageError } from './command.js';
import { hasMediaName, hasPlaylistName } from './media-names.js';

/** Refuses outputs that would overwrite an input or each other, by whatever name or link. */
export function checkOutputFiles(outputs: readonly string[], inputs: readonly string[]): void {
  if (outputs.length === 0) return;
  const taken = new Set(inputs.map(identifyInput));
  for (const path of outputs) {
    const identity = identify(path);
    if (identity !== undefined && taken.has(identity))
      throw new UsageError(`${path} is both read and written, or written twice; choose another name`);
    taken.add(identity);
  }
}

/** `--stats a.mp4 b.mp4` most likely lacks the flag's own value, and must not cost the user a.mp4. */
export function checkReportFile(flag: string, path: string | undefined): void {
  if (path !== undefined && (hasMediaName(path) || hasPlaylistName(path))) {
    throw new UsageError(`${flag} would write JSON over ${path}; give it a name of its own`);
  }
}

export function isSameFile(path: string, other: string): boolean {
  return identify(path) !== undefined && identify(path) === identify(other);
}

function identifyInput(input: string): string | undefined {
  const target = resolveInput(input);
  if (target.kind === 'descriptor') return identify(target.descriptor);
  return target.kind === 'path' ? identify(onDisk(target.path)) : undefined;
}

/** Takes a path or a descriptor. Undefined for devices and pipes, which can be shared. */
function identify(file: string | Buffer | number): string | undefined {
  try {
    const stats = typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return typeof file === 'string' ? resolve(file) : undefined;
  }
}
