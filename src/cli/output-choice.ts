import { statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import type { OutputKind, OutputRegistry } from '../output/output-registry.js';
import { UsageError } from './command.js';

const MEDIA_EXTENSIONS = ['.mp4', '.m4a', '.m4v', '.mov', '.3gp', '.wav', '.webm', '.mkv'];

export interface OutputChoice<Output> {
  readonly kind: OutputKind<Output>;
  /** Empty for an output that takes none. */
  readonly file: string;
}

/** Reads the value of --vo or --ao. */
export function chooseOutput<Output>(
  flag: string,
  value: string,
  registry: OutputRegistry<Output>,
): OutputChoice<Output> {
  const [name = '', ...rest] = value.split(':');
  const file = rest.join(':');
  const kind = Object.hasOwn(registry, name) ? registry[name] : undefined;
  if (kind && Boolean(kind.takesFile) === Boolean(file)) return { kind, file };
  const choices = Object.entries(registry).map(([choice, { takesFile }]) => (takesFile ? `${choice}:FILE` : choice));
  throw new UsageError(`${flag} ${value} is not one of ${choices.join(', ')}`);
}

/** Refuses outputs that would overwrite an input or each other, by whatever name or link. */
export function checkOutputFiles(outputs: readonly string[], inputs: readonly string[]): void {
  const taken = new Set(inputs.map(identify));
  for (const path of outputs) {
    const identity = identify(path);
    if (identity !== undefined && taken.has(identity))
      throw new UsageError(`${path} is both read and written, or written twice; choose another name`);
    taken.add(identity);
  }
}

/** `--stats a.mp4 b.mp4` most likely lacks the flag's own value, and must not cost the user a.mp4. */
export function checkReportFile(flag: string, path: string | undefined): void {
  if (path !== undefined && MEDIA_EXTENSIONS.includes(extname(path).toLowerCase())) {
    throw new UsageError(`${flag} would write JSON over ${path}; give it a name of its own`);
  }
}

export function isSameFile(path: string, other: string): boolean {
  return identify(path) !== undefined && identify(path) === identify(other);
}

/** Undefined for devices and pipes, which can be shared. */
function identify(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}
