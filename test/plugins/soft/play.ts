import { readFileSync } from 'node:fs';
import { decode } from '../../support/decode.js';
import { scratchPath } from '../../support/fixtures.js';

/** As `decode`, together with what `--stats` has written. */
export async function play(path, ...flags) {
  const stats = scratchPath('stats.json');
  return { ...(await decode(path, '--stats', stats, ...flags)), ...JSON.parse(readFileSync(stats, 'utf8')) };
}
