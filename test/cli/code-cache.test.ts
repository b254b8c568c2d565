import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { LAUNCHER } from '../support/acodec.js';
import { scratchPath } from '../support/fixtures.js';

function help(cacheHome, ...words) {
  const env = { ...process.env, XDG_CACHE_HOME: cacheHome };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['bin/acodec.js', '--help', ...words], {
    env,
    encoding: 'utf8',
  });
  return { status, stderr, isWhole: stdout.includes('list-codecs') };
}

const FINE = { status: 0, stderr: '', isWhole: true };
const filesOf = (cacheHome) =>
  readdirSync(cacheHome, { recursive: true })
    .filter((name) => name.endsWith('.bin'))
    .map((name) => join(cacheHome, name));

test('bytecode is written once, and V8 accepts it on the next start', () => {
  const home = scratchPath('cache');
  const stamps = () => filesOf(home).map((path) => statSync(path).ino);
  expect(help(home)).toEqual(FINE);
  const first = stamps();
  expect(first).not.toEqual([]);
  expect(help(home)).toEqual(FINE);
  expect(stamps()).toEqual(first);
});

test('a new kind of run adds to the bytecode, once, and another number or name makes no new kind', () => {
  const home = scratchPath('cache');
  const stampAfter = (...words) => (help(home, ...words), statSync(filesOf(home)[0]).mtimeMs);
  const stamps = [stampAfter(), stampAfter('a.mp4', '1.5'), stampAfter('b/c.mp4', '20'), stampAfter('a.flac')];
  expect(stamps.map((stamp) => stamps.indexOf(stamp))).toEqual([0, 1, 1, 3]);
});

test.each([
  ['cut short', (data) => data.subarray(0, data.length >> 1)],
  ['zeroed', (data) => Buffer.alloc(data.length)],
  ['overwritten in its middle', (data) => Buffer.from(data).fill(0x55, 64, data.length - 8)],
])('bytecode that was %s is replaced', (_, damage) => {
  const home = scratchPath('cache');
  help(home);
  const damaged = filesOf(home).map((path) => [path, damage(readFileSync(path))]);
  for (const [path, data] of damaged) writeFileSync(path, data);
  expect(help(home)).toEqual(FINE);
  for (const [path, data] of damaged) expect(readFileSync(path).equals(data)).toBe(false);
});

test('a cache folder that cannot be written changes nothing', () => {
  const home = scratchPath('file');
  writeFileSync(home, '');
  expect([help(home), help('/proc/none')]).toEqual([FINE, FINE]);
});

test('only the newest builds are kept', () => {
  const home = scratchPath('cache');
  for (let build = 0; build < 9; build++) mkdirSync(join(home, 'acodec', 'code', `old-${build}`), { recursive: true });
  help(home);
  expect(readdirSync(join(home, 'acodec', 'code'))).toHaveLength(4);
  expect(filesOf(home)).not.toEqual([]);
});

test('a cache folder that would lie in the working folder is not used', () => {
  const folder = dirname(scratchPath('none'));
  const { status } = spawnSync(process.execPath, [LAUNCHER, 'list-codecs'], {
    cwd: folder,
    env: { XDG_CACHE_HOME: 'cache' },
  });
  expect([status, readdirSync(folder)]).toEqual([0, []]);
});
