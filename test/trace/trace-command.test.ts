import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeAll, describe, expect, test } from 'vitest';
import { acodec, LAUNCHER, until } from '../support/acodec.js';
import { scratchPath } from '../support/fixtures.js';
import { clip, FIRST_VERSION, HOSTILE, hostileTrace, readEvents, traceOfPlay } from './traces.js';

const FORMATS = ['summary', 'mermaid', 'perfetto', 'html'];
const view = async (path, format, ...flags) => {
  const { code, stdout, stderr } = await acodec(['trace', path, '--format', format, ...flags]);
  expect([code, stderr]).toEqual([0, '']);
  return stdout;
};
const slicesOf = (json) => JSON.parse(json).traceEvents.filter(({ ph }) => ph === 'X');
const milliseconds = (text) => parseFloat(text) * (text.endsWith(' ms') ? 1 : 1000);

describe('the trace of a play', () => {
  let run;
  beforeAll(
    async () =>
      void (run = await traceOfPlay('--trace-messages', '--trace-layers', 'acodec,Renderer', '--trace-buffers')),
  );

  test('is narrowed and widened on the screen, and whole in the file', () => {
    const lines = run.stderr
      .trim()
      .split('\n')
      .filter((line) => !line.startsWith('acodec: warning'));
    expect(new Set(lines.map((line) => line.trim().split(/ +/)[1]))).toEqual(new Set(['ACodec', 'Renderer']));
    for (const kind of [
      /Loaded -> LoadedToIdle/,
      /input buffer \d+: US -> COMPONENT, holding 0\.000/,
      /frame 0\.000 shown/,
      /message update waited/,
    ])
      expect(run.stderr).toMatch(kind);
    const messages = readEvents(run.path).filter(({ event }) => event === 'message');
    expect(new Set(messages.map(({ layer }) => layer))).toEqual(
      new Set(['NuPlayer', 'Renderer', 'MediaCodec', 'ACodec', 'OMX']),
    );
    expect(messages.filter(({ layer, id }) => layer === 'OMX' && !id.startsWith('OMX.'))).toEqual([]);
  });

  test('has a summary that agrees with --stats, and a start-up that adds up', async () => {
    const summary = await view(run.path, 'summary');
    const { framesRendered, framesDropped, firstFrameMs } = run.stats;
    expect(summary).toContain(`${framesRendered} shown, ${framesDropped} dropped`);
    expect(summary).toMatch(/^.*; exit code 0\n/);
    const totalMs = milliseconds(/First frame +([\d.]+ m?s)/.exec(summary)[1]);
    const phases = summary.match(/[\d.]+ m?s(?= +[█▏])/g).map(milliseconds);
    expect(phases).toHaveLength(10);
    expect(phases.reduce((sum, ms) => sum + ms) / totalMs).toBeCloseTo(1, 1);
    expect(totalMs / firstFrameMs).toBeCloseTo(1, 0);
    expect(summary).toContain('Costliest messages');
  });

  test('has a slice in Perfetto for each hand-over, and none overlap on a thread', async () => {
    const slices = slicesOf(await view(run.path, 'perfetto'));
    const handOvers = readEvents(run.path).filter(({ event, to }) => event === 'buffer' && to !== 'UNALLOCATED');
    expect(slices.filter(({ cat }) => cat === 'input' || cat === 'output')).toHaveLength(handOvers.length);
    const ends = new Map();
    for (const { tid, ts, dur } of slices) {
      expect(ts >= (ends.get(tid) ?? 0) && dur >= 0).toBe(true);
      ends.set(tid, ts + dur);
    }
  });
});

test('a trace of the first version opens whole', async () => {
  const summary = await view(FIRST_VERSION, 'summary');
  expect(summary).toMatch(/^116 events from 0:00.000 to [\d:.]+\n/);
  expect(summary).toContain('5 sent to the Surface');
  expect(summary).toMatch(/OMX.ffmpeg.h264.decoder +ffmpeg 5.1.9, CPU +1 +6 +5\n/);
  const slices = slicesOf(await view(FIRST_VERSION, 'perfetto'));
  expect(slices.filter(({ name }) => name === 'NATIVE_WINDOW').map(({ args }) => args.timeUs)).toEqual([
    0, 1e5, 2e5, 3e5, 4e5,
  ]);
  const calls = (await view(FIRST_VERSION, 'mermaid'))
    .split('## ')
    .slice(1)
    .map((diagram) => diagram.match(/(?<=>>\w+: )\w+/g).join(' '));
  expect(calls).toEqual([
    'createByComponentName allocateComponent allocate allocated configure configureComponent configure configured start start stateSet useBuffer commandComplete stateSet commandComplete started',
    'fillThisBuffer onInputBufferAvailable queueInputBuffer inputFilled emptyBuffer emptyBufferDone',
    'fillBuffer fillBufferDone drainThisBuffer onOutputBufferAvailable renderOutputBuffer outputRendered queueFrame windowReleased',
  ]);
});

test('the trace of a recording tells of its encoder', async () => {
  const path = scratchPath('take.jsonl');
  const take = ['--camera', 'test', '--no-audio', '--size', '64x64', '--fps', '10', '--duration', '0.5'];
  await acodec(['record', ...take, '-o', scratchPath('take.mp4'), '--trace-file', path]);
  const summary = await view(path, 'summary');
  expect(summary).toMatch(/First packet +\d/);
  expect(summary).toMatch(/h264.encoder .* 1 +5 +5\n/);
  expect(await view(path, 'mermaid')).toMatch(/Client as MediaCodecSource[^]*releaseOutputBuffer/);
});

test('SIGKILL leaves a trace that reads, with what happened before a pause', async () => {
  const path = scratchPath('killed.jsonl');
  const args = ['play', '--pause', '--vo', 'null', '--ao', 'null', '--trace-file', path, clip()];
  const child = spawn(process.execPath, [LAUNCHER, ...args], { stdio: 'ignore' });
  try {
    await until(() => existsSync(path) && readFileSync(path, 'utf8').includes('"outcome":"shown"'));
  } finally {
    child.kill('SIGKILL');
  }
  await once(child, 'exit');
  expect(await view(path, 'summary')).toMatch(/cut short[^]*1 shown, 0 dropped/);
});

test('text in a trace stays text', async () => {
  const path = hostileTrace();
  const [summary, mermaid, perfetto, html] = await Promise.all(FORMATS.map((format) => view(path, format)));
  for (const report of [summary, mermaid, perfetto, html]) expect(report).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(summary).toContain(HOSTILE.slice(0, 30));
  expect(mermaid).toContain('participant OMX as ??script?');
  expect(mermaid.replace(/^```(mermaid)?$|^## |-?->>/gm, '')).not.toMatch(/[<>;#%`"]/);
  expect(html).not.toContain('alert');
});

test('what is no trace, or would be overwritten, gets one line and costs nothing', async () => {
  const kept = scratchPath('kept.html');
  writeFileSync(kept, 'mine');
  const newer = scratchPath('newer.jsonl');
  writeFileSync(newer, '{"format":"acodec-trace","version":2}\n');
  const cases = [
    [[clip(), '-o', kept, '--force'], 1, 'it is not a trace'],
    [['/dev/zero'], 1, 'it is not a trace'],
    [['/dev/null'], 1, 'it is empty'],
    [[dirname(kept)], 1, 'it is a folder'],
    [[newer], 1, 'version 2'],
    [[FIRST_VERSION, '-o', kept], 1, 'already exists'],
    [[FIRST_VERSION, '-o', `${kept}/below.html`], 1, 'cannot write'],
    [[FIRST_VERSION, '--from', '1:00'], 1, 'before --from'],
    [[newer, '-o', newer, '--force'], 2, 'both read and written'],
  ];
  for (const [args, exitCode, cause] of cases) {
    const { code, stdout, stderr } = await acodec(['trace', ...args]);
    expect([code, stdout, stderr.split('\n')]).toEqual([exitCode, '', [expect.stringContaining(cause), '']]);
  }
  expect([readdirSync(dirname(kept)), readFileSync(kept, 'utf8')]).toEqual([['kept.html'], 'mine']);
  const { code, stderr } = await acodec(['play', '--trace-layers', 'rendrer', 'a.mp4']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('(Did you mean Renderer?)')]);
});

test('a file that appears while the trace is being read is not replaced', async () => {
  const output = scratchPath('run.txt');
  const child = spawn(process.execPath, [LAUNCHER, 'trace', '-', '-o', output]);
  const outcome = Promise.all([once(child, 'exit'), text(child.stderr)]);
  await until(() => readdirSync(dirname(output)).length > 0);
  writeFileSync(output, 'mine');
  child.stdin.end(readFileSync(FIRST_VERSION));
  expect(await outcome).toEqual([[1, null], expect.stringMatching(/^acodec: .* already exists; .*--force\n$/)]);
  expect([readdirSync(dirname(output)), readFileSync(output, 'utf8')]).toEqual([['run.txt'], 'mine']);
});

test('--force replaces the file that a link leads to, and not the link', async () => {
  const [file, link] = [scratchPath('run.txt'), scratchPath('link.txt')];
  writeFileSync(file, 'earlier');
  symlinkSync(file, link);
  await view(FIRST_VERSION, 'summary', '-o', link, '--force');
  expect(readFileSync(file, 'utf8')).toMatch(/^116 events/);
});
