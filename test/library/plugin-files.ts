import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../../src/foundation/package-path.js';
import { scratchPath } from '../support/fixtures.js';

export const EXAMPLE = packagePath('examples', 'plugin');
export const EXAMPLE_NAME = 'OMX.example.mulaw.decoder';

const readExample = (name) => readFileSync(join(EXAMPLE, name), 'utf8');

/** The path of the example's codec list, in a new folder where its module has this source, or is missing. */
export function pluginList(source) {
  const path = scratchPath('media_codecs.xml');
  writeFileSync(path, readExample('media_codecs.xml').replace('mulaw-plugin.mjs', 'plugin.mjs'));
  if (source !== undefined) writeFileSync(join(dirname(path), 'plugin.mjs'), source);
  return path;
}

/** As `pluginList`, for the example with each [old, new] text replaced. */
export function editedExample(...edits) {
  const apply = (source, [from, to]) => {
    if (!source.includes(from)) throw new Error(`the example has no ${from}`);
    return source.replace(from, to);
  };
  return pluginList(edits.reduce(apply, readExample('mulaw-plugin.mjs')));
}
