import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { spawnChild } from '../../src/foundation/child-process.js';

const PIPES = { stdio: ['pipe', 'pipe', 'ignore'] };

test('a child gets the changed environment, and its exit code is told', async () => {
  const child = spawnChild('sh', ['-c', 'echo "$ADDED,$HOME"; exit 3'], {
    ...PIPES,
    env: { ADDED: 'a', HOME: undefined },
  });
  expect([await text(child.pipes[1]), await child.ended]).toEqual(['a,\n', { exitCode: 3 }]);
});

test('a killed child tells the signal, and writing to it raises nothing', async () => {
  const child = spawnChild('sleep', ['60'], PIPES);
  child.kill();
  child.pipes[0].write(Buffer.alloc(2 ** 20));
  expect(await child.ended).toEqual({ signal: 'SIGKILL' });
});

test.each([
  ['ENOENT', 'no-such-program', []],
  ['E2BIG', 'true', ['x'.repeat(2 ** 22)]],
])('a child that cannot start for %s ends with that cause, and its pipes are empty', async (code, file, args) => {
  const child = spawnChild(file, args, PIPES);
  child.pipes[0].write('lost');
  expect([await text(child.pipes[1]), await child.ended]).toMatchObject(['', { error: { code } }]);
});
