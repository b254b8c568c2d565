import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { LAUNCHER } from '../support/acodec.js';
import { movie } from '../support/clips.js';
import { frameHashes } from '../support/decode.js';
import { scratchPath } from '../support/fixtures.js';

function play(temporaryFolder, shellPrefix = '') {
  const md5 = scratchPath('frames.md5');
  const args = [process.execPath, LAUNCHER, 'play', '--untimed', '--no-audio', '--vo', `md5:${md5}`, movie('', 1)];
  const env = { ...process.env, TMPDIR: temporaryFolder };
  const { status, stderr } = spawnSync('sh', ['-c', `${shellPrefix} exec "$@"`, 'sh', ...args], {
    env,
    encoding: 'utf8',
  });
  return { status, stderr, hashes: status === 0 ? readFileSync(md5, 'utf8').match(/\w{32}$/gm) : undefined };
}

test.each([79, 95, 130])('a temporary folder with a path of %i bytes is left empty', (length) => {
  const parent = dirname(scratchPath('none'));
  const name = 'x'.repeat(Math.max(1, length - parent.length - 1));
  mkdirSync(join(parent, name));
  expect(play(join(parent, name))).toEqual({ status: 0, stderr: '', hashes: frameHashes(movie('', 1)) });
  expect(readdirSync(parent, { recursive: true })).toEqual([name]);
});

test('with few descriptors it plays or says why not, and leaves nothing behind', () => {
  const folder = dirname(scratchPath('none'));
  const statuses = new Set();
  for (let limit = 20; limit <= 36; limit++) {
    const { status, stderr, hashes } = play(folder, `ulimit -n ${limit};`);
    statuses.add(status);
    if (status === 0) expect(hashes).toEqual(frameHashes(movie('', 1)));
    else expect(stderr).toMatch(/^(acodec: .*\n)+$/);
    expect([stderr.includes('stalled'), readdirSync(folder)]).toEqual([false, []]);
  }
  expect(statuses).toEqual(new Set([0, 1]));
});
