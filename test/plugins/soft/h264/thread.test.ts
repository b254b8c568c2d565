import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { DecoderThread } from '../../../../plugins/soft/h264/decoder-thread.js';
import { packagePath } from '../../../../src/foundation/package-path.js';
import { saved } from '../../../container/writers/takes.js';
import { until } from '../../../support/acodec.js';
import { accessUnitsOf, x264 } from './streams.js';

const TRACK = { kind: 'video', mime: 'video/avc', width: 120, height: 88 };
const clip = () => accessUnitsOf(x264('clip.h264', 'keyint=12:scenecut=0:bframes=0'));

test('after each flush only new pictures come, in shared memory', async () => {
  const accessUnits = clip();
  const thread = new DecoderThread(TRACK, { onProgress() {}, onDamage: (cause) => expect.fail(cause) });
  for (let round = 0; round < 6; round++) {
    for (const accessUnit of accessUnits.slice(0, 4)) thread.decode(accessUnit, -1);
    expect(thread.wantsInput).toBe(false);
    // Both with pictures that wait, and with pictures on their way.
    if (round % 2 === 0) await until(() => thread.nextOutput);
    thread.flush();
    for (const index of [12, 13, 14]) thread.decode(accessUnits[index], index);
    thread.endInput();
    for (const timeUs of [12, 13, 14]) {
      await until(() => thread.nextOutput);
      expect(thread.nextOutput).toMatchObject({ what: 'picture', timeUs });
      expect(thread.nextOutput.data.buffer).toBeInstanceOf(SharedArrayBuffer);
      thread.takeOutput(thread.nextOutput.data);
    }
    await until(() => thread.nextOutput?.what === 'ended');
    thread.flush();
  }
  await thread.stop();
});

test('the thread keeps the process alive until its picture has come, and no longer', () => {
  const program = `
    import { readFileSync } from 'node:fs';
    import { DecoderThread } from './plugins/soft/h264/decoder-thread.ts';
    const thread = new DecoderThread(${JSON.stringify(TRACK)}, { onProgress() {} });
    thread.decode(readFileSync(process.argv[1]), 7);
    process.on('exit', () => process.stdout.write(String(thread.nextOutput?.timeUs)));`;
  const args = ['--import', 'tsx', '--input-type=module', '-e', program, saved('first.h264', clip()[0])];
  expect(execFileSync(process.execPath, args, { cwd: packagePath(), timeout: 100_000 }).toString()).toBe('7');
});
