import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/foundation/package-path.js';
import { ffmpeg, words } from '../../test/support/fixtures.js';

const FOLDER = packagePath('.cache', 'bench');

/** The path of a file that `make` writes once for each `recipe`, and that is kept from run to run. */
export function cachedFile(name: string, recipe: string, make: (path: string) => void): string {
  const path = join(FOLDER, `${createHash('md5').update(recipe).digest('hex').slice(0, 8)}-${name}`);
  if (!existsSync(path)) {
    const partial = join(FOLDER, `partial-${process.pid}-${name}`);
    mkdirSync(FOLDER, { recursive: true });
    make(partial);
    renameSync(partial, path);
  }
  return path;
}

/** What ffmpeg makes from `args`: a list, or a string that is split at spaces. */
export function cachedClip(name: string, args: string | readonly string[]): string {
  return cachedFile(name, words(args).join('\0'), (path) => ffmpeg([...words(args), `file:${path}`]));
}
