import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import envPaths from 'env-paths';
import { packagePath } from '../../foundation/package-path.js';

export const builtInListPath = (): string => packagePath('media_codecs.xml');

/** The list in the user's config folder if there is one, and otherwise the built-in one. */
export function defaultListPath(): string {
  const path = join(envPaths('acodec', { suffix: '' }).config, 'media_codecs.xml');
  // A list can name code to run, and a relative HOME or XDG_CONFIG_HOME would find one in the working folder.
  return isAbsolute(path) && existsSync(path) ? path : builtInListPath();
}
