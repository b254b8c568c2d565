import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { checkOutput, checkSameOutput } from '../../src/contract/output-checks.js';
import { checkCodec, MediaCodecList, Mime } from '../../src/index.js';
import { layer1Frame } from '../plugins/soft/build-mpeg-audio.js';
import { acodec, childrenOf } from '../support/acodec.js';
import { scratchPath } from '../support/fixtures.js';
import { editedExample, EXAMPLE, EXAMPLE_NAME } from './plugin-files.js';

let seed = 1;
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;

function writeSample(name, head, makeFrame) {
  const path = scratchPath(name);
  writeFileSync(path, Buffer.concat([Buffer.from(head), ...Array.from({ length: 50 }, makeFrame)]));
  return path;
}

/** Any bits are a valid AMR frame. */
const amrFrame = (mode, sizeBytes) => () =>
  Uint8Array.from({ length: sizeBytes }, (_, at) => (at ? below(256) : (mode << 3) | 4));

/** For the types that ffmpeg usually has no encoder for. */
const SAMPLES = {
  [Mime.MP1]: [writeSample('a.mp1', '', () => layer1Frame(below))],
  [Mime.AMR_NB]: [writeSample('nb.amr', '#!AMR\n', amrFrame(7, 32))],
  [Mime.AMR_WB]: [writeSample('wb.amr', '#!AMR-WB\n', amrFrame(2, 33))],
};

const codecList = await MediaCodecList.load(join(EXAMPLE, 'media_codecs.xml'));

describe('the contract is kept by', () => {
  test.for(codecList.codecs.map((codec) => [codec.name, codec]))('%s', async ([name, { encoder, types }], { skip }) => {
    const reports = await checkCodec(name, { codecList, samples: types.flatMap((type) => SAMPLES[type] ?? []) });
    // Which encoders an ffmpeg has depends on its build.
    skip(encoder && reports[0].outcome === 'skipped', reports[0].reason);
    expect(reports.map(({ outcome, reason }) => reason ?? outcome)).toEqual(types.map(() => 'passed'));
  });

  afterAll(() => expect(childrenOf(process.pid).filter(({ command }) => command.includes('ffmpeg'))).toEqual([]));
});

describe('the contract catches a component that', () => {
  const member = (source) => ["backend = 'JavaScript';", `backend = 'JavaScript'; ${source}`];
  const EXPAND = 'expand(data[index])';
  test.for([
    ['announces no format', 'before announcing', ['if (this.unannounced) this', 'if (false) this']],
    ['stamps no times', 'its sound', ['samples.byteLength, timeUs', 'samples.byteLength, 0']],
    ['gives NaN', 'not a finite number', [EXPAND, 'NaN']],
    ['gives half a sample', 'not whole frames', ['samples.byteLength,', 'Math.max(0, samples.byteLength - 2),']],
    ['ends too soon', 'END_OF_STREAM before', ['flags & BufferFlag.END_OF_STREAM)', 'BufferFlag.END_OF_STREAM)']],
    ['keeps state over a flush', 'differs from the first run', member('sum = 0;'), [EXPAND, '(this.sum += 1e-5)']],
    [
      'drops the data of the last buffer',
      'samples, where at first',
      ['samples.byteLength,', 'flags & 4 ? 0 : samples.byteLength,'],
    ],
    [
      'returns a buffer twice',
      'did not hold',
      ['this.finishInput();', 'this.context.observer.onEmptyBufferDone(this.nextInput); this.finishInput();'],
    ],
    [
      'keeps buffers at a flush',
      'still held',
      member(
        `sendCommand(command) { if (command.type !== 'flush') super.sendCommand(command); else this.context.observer.onEvent({ type: 'commandComplete', command }); }`,
      ),
    ],
    [
      'talks when destroyed',
      'after it was destroyed',
      member(
        `async destroy() { await super.destroy(); setTimeout(() => this.context.observer.onEvent({ type: 'warning', message: 'boo' })); }`,
      ),
    ],
  ])('%s', async ([, reason, ...edits]) => {
    const reports = await checkCodec(EXAMPLE_NAME, { codecList: await MediaCodecList.load(editedExample(...edits)) });
    expect(reports).toMatchObject([{ outcome: 'failed', reason: expect.stringContaining(reason) }]);
  });
});

describe('the contract catches pictures', () => {
  const track = { kind: 'video', mime: Mime.H264 };
  const picture = {
    kind: 'picture',
    width: 2,
    height: 2,
    planes: [{ offsetBytes: 0, strideBytes: 3, rowBytes: 2, rows: 2 }],
  };
  const buffers = (format, timesMs, change = {}) =>
    timesMs.map((ms) => ({ format, data: new Uint8Array(5), timeUs: ms * 1000, flags: 0, ...change }));
  const streamOf = (direction) => ({ direction, format: track, packets: buffers(undefined, [0, 1000, 500]) });
  const encoded = (timesMs, syncMs) =>
    buffers({ kind: 'encoded', track }, timesMs).map((each) => ({
      ...each,
      flags: Number(syncMs.includes(each.timeUs / 1000)),
    }));

  test.for([
    ['2 came out', 'decoder', buffers(picture, [0, 500])],
    ['times go back', 'decoder', buffers(picture, [0, 1000, 500])],
    ['does not have the time of its input', 'decoder', buffers(picture, [0, 40, 80])],
    ['reaches past its buffer', 'decoder', buffers(picture, [0, 500, 1000], { data: new Uint8Array(4) })],
    ['not a SYNC_FRAME', 'encoder', encoded([0, 500, 1000], [500])],
    ['is not closed', 'encoder', encoded([0, 1000, 500], [0, 1000])],
    ['longer than a second', 'encoder', encoded([0, 500, 1000], [0])],
  ])('with "%s"', ([reason, direction, outputs]) => {
    expect(() => checkOutput(streamOf(direction), outputs)).toThrow(reason);
  });

  test('that differ between runs, but not in their padding', () => {
    const withBytes = (...bytes) => buffers(picture, [0], { data: Uint8Array.from(bytes) });
    expect(() => checkSameOutput(withBytes(1, 2, 0, 3, 4), withBytes(1, 2, 9, 3, 4))).not.toThrow();
    expect(() => checkSameOutput(withBytes(1, 2, 0, 3, 4), withBytes(1, 2, 0, 3, 9))).toThrow('differs');
  });
});

test("check-codec tests a list's plugins, and its exit code tells how they did", async () => {
  const good = await acodec(['check-codec', '--codecs-xml', join(EXAMPLE, 'media_codecs.xml')]);
  expect(good.stdout).toMatch(/^OMX.example.mulaw.decoder \(audio\/g711-mlaw\)\n( {2}ok .*\n){9}$/);
  expect(good.code).toBe(0);
  const bad = await acodec(['check-codec', '--json', '--codecs-xml', editedExample(['expand(data[index])', 'NaN'])]);
  expect([bad.code, JSON.parse(bad.stdout)[0].outcome]).toEqual([1, 'failed']);
  const untested = await acodec(['check-codec', 'OMX.acodec.mp1.decoder']);
  expect([untested.code, untested.stdout]).toEqual([1, expect.stringContaining('give a sample')]);
  expect(await acodec(['check-codec'])).toMatchObject({ code: 2, stderr: expect.stringContaining('names no plugin') });
});
