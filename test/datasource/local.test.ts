import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { STREAM_REWIND_BYTES } from '../../src/datasource/data-source.js';
import { describeInput, shortInputName } from '../../src/datasource/input-name.js';
import { scratchPath } from '../support/fixtures.js';
import { expectRange, MIB, noise, open, readRange } from './source-checks.js';

const DATA = noise(60 * MIB);

afterEach(() => vi.unstubAllEnvs());

async function fifo(data?) {
  const path = scratchPath('fifo');
  execFileSync('mkfifo', [path]);
  const source = await open(path);
  // The writer fails when the test closes the source early.
  if (data) writeFile(path, data).catch(() => undefined);
  return source;
}

test('a pipe goes back as far as promised, and says so when asked for more', async () => {
  const source = await fifo(DATA);
  for (let position = 20 * MIB; position < DATA.length; position += 7_654_321) {
    await expectRange(source, DATA, position, 1);
    await expectRange(source, DATA, position - STREAM_REWIND_BYTES, STREAM_REWIND_BYTES);
  }
  await expect(readRange(source, 0, 1)).rejects.toThrow('save it to a file first');
  await expectRange(source, DATA, DATA.length - 5, 10);
  expect(source).toMatchObject({ seekable: false, sizeBytes: DATA.length });
});

test.each([0, 30 * MIB])(
  'keepEverything at %d makes a pipe seekable, with no file to leave behind',
  async (position) => {
    const folder = dirname(scratchPath('x'));
    vi.stubEnv('TMPDIR', folder);
    const source = await fifo(DATA);
    await expectRange(source, DATA, position, 100);
    await Promise.all([source.keepEverything(), source.keepEverything(), expectRange(source, DATA, 59 * MIB)]);
    await expectRange(source, DATA, Math.max(0, position - STREAM_REWIND_BYTES));
    expect([source.seekable, readdirSync(folder)]).toEqual([true, []]);
  },
);

test('a temporary folder that cannot be written is named', async () => {
  vi.stubEnv('TMPDIR', scratchPath('missing'));
  await expect((await fifo(DATA)).keepEverything()).rejects.toThrow(/cannot keep a copy of it in .*missing: no such/);
});

test.each(['cancelReads', 'close'])('%s ends the wait for a writer', async (end) => {
  const source = await fifo();
  const waiting = expect(readRange(source, 0, 1)).rejects.toThrow('cancelled');
  await source[end]();
  await waiting;
});

test.each([
  ['/dev/null', 'it is a device'],
  ['.', 'it is a folder'],
  ['/dev/fd/987', 'no such file'],
  ['concat:a|b', 'no such file'],
  ['rtsp://127.0.0.1/', 'not rtsp'],
  ['http://', 'not a valid URL'],
  ['file:///a%2Fb', 'not the URL of a file'],
])('%s is refused', async (input, message) => {
  await expect(open(input)).rejects.toMatchObject({ name: 'MediaError', message: expect.stringContaining(message) });
});

test.each([
  ['-', 'standard input', 'standard input'],
  ['a//b@c/100%.mp4', 'a//b@c/100%.mp4', '100%.mp4'],
  ['https://me:p@ss@host/caf%C3%A9%.mp4?to=a@b', 'https://host/caf%C3%A9%.mp4?to=a@b', 'café%.mp4'],
  ['http://me:pa/ss@host/', 'http://host/', 'http://host/'],
  ['http://host:8000', 'http://host:8000', 'host:8000'],
])('%s is named without its credentials', (input, described, short) => {
  expect([describeInput(input), shortInputName(input)]).toEqual([described, short]);
});
