import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nameFromBytes, onDisk } from '../../src/foundation/file-names.js';
import { LAUNCHER } from '../support/acodec.js';
import { fixture, scratchPath } from '../support/fixtures.js';

test('any bytes survive as a name', () => {
  const text = fc.string({ unit: 'binary' }).map((part) => Buffer.from(part));
  const parts = fc.array(fc.oneof(fc.uint8Array({ maxLength: 4 }), text));
  fc.assert(
    fc.property(parts.map(Buffer.concat), (bytes) => bytes.equals(Buffer.from(onDisk(nameFromBytes(bytes))))),
    { seed: 1 },
  );
});

// The names differ only in bytes that are not UTF-8, and the second file needs ffmpeg to be read.
test.each(['"$0"', '"$0"/*/*.wav', '"$0"/list.m3u'])('files with Latin-1 names play when given as %s', (inputs) => {
  const root = dirname(scratchPath('x'));
  const path = (name) => Buffer.concat([Buffer.from(`${root}/`), Buffer.from(name, 'latin1')]);
  const names = ['d\xe9/caf\xe8.wav', 'd\xe9/caf\xe9.wav'];
  mkdirSync(path('d\xe9'));
  copyFileSync(fixture('tone.wav', '-f lavfi -i sine=d=0.1'), path(names[0]));
  copyFileSync(fixture('picture.avi', '-f lavfi -i testsrc=s=32x32:r=10:d=0.3 -c:v mpeg4'), path(names[1]));
  writeFileSync(path('list.m3u'), names.join('\n'), 'latin1');
  const stats = scratchPath('stats.json');
  const command = `exec "$1" "$2" play --untimed --vo null --stats "$3" ${inputs}`;
  const { status, stderr } = spawnSync('sh', ['-c', command, root, process.execPath, LAUNCHER, stats]);
  expect([status, String(stderr)]).toEqual([0, '']);
  expect(JSON.parse(readFileSync(stats, 'utf8'))).toMatchObject({
    framesRendered: 3,
    components: ['OMX.acodec.raw.decoder', 'OMX.ffmpeg.mpeg4.decoder'],
  });
});
