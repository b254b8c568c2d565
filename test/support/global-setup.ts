import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the run one scratch folder, and keeps acodec away from the user's own cache, settings and terminal. */
export default function setup() {
  const root = mkdtempSync(join(tmpdir(), 'acodec-test-'));
  process.env.ACODEC_TEST_SCRATCH = root;
  process.env.XDG_CACHE_HOME = join(root, 'cache');
  process.env.XDG_CONFIG_HOME = join(root, 'config');
  for (const name of ['NO_COLOR', 'FORCE_COLOR', 'STY', 'TMUX', 'TERM_PROGRAM']) delete process.env[name];
  process.env.LC_ALL = 'C.UTF-8';
  return () => rmSync(root, { recursive: true, force: true });
}
