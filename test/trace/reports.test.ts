import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Distribution } from '../../src/trace/report/distribution.js';
import { htmlReport } from '../../src/trace/report/html-report.js';
import { MermaidReport } from '../../src/trace/report/mermaid-report.js';
import { PerfettoReport } from '../../src/trace/report/perfetto-report.js';
import { MAX_ROWS } from '../../src/trace/report/rows.js';
import { summaryReport } from '../../src/trace/report/summary-report.js';
import { TimeWindow } from '../../src/trace/report/time-window.js';
import { TraceReader } from '../../src/trace/report/trace-reader.js';
import { FIRST_VERSION, readEvents } from './traces.js';

const perfettoReport = (write) => new PerfettoReport(write);
const mermaidReport = (write) => new MermaidReport(write);
const HEADER = { event: 'header', format: 'acodec-trace', version: 1, processUs: 100_000 };
const linesOf = (events) => [HEADER, ...events].map((event) => `${JSON.stringify(event)}\n`).join('');

function convert(createReport, text, fromUs = 0, toUs = Infinity) {
  let output = '';
  const reader = new TraceReader(
    new TimeWindow(
      createReport((piece) => (output += piece), 'title'),
      fromUs,
      toUs,
    ),
  );
  for (let start = 0; start < text.length; start += 1000) reader.push(text.slice(start, start + 1000));
  reader.end();
  return output;
}

const summarize = (events, ...window) => convert(summaryReport, linesOf(events), ...window).replace(/ +/g, ' ');
const state = (ms, layer, id, from, to) => ({ atUs: ms * 1000, event: 'state', layer, id, from, to });
const move = (ms, id, port, buffer, from, to, timeUs) => ({
  ...state(ms, 'ACodec', id, from, to),
  event: 'buffer',
  port,
  buffer,
  timeUs,
});
const frame = (ms, outcome, lateUs, dropped) => ({
  atUs: ms * 1000,
  layer: 'Renderer',
  id: 'renderer',
  event: 'frame',
  outcome,
  timeUs: 0,
  lateUs,
  dropped,
});

/** A video decoder that takes 1 ms for each step of its start. */
function starting(ms, id) {
  const states = ['UNINITIALIZED', 'INITIALIZING', 'INITIALIZED', 'CONFIGURED', 'STARTED'];
  return [
    ...states.slice(1).map((to, index) => state(ms + index, 'MediaCodec', id, states[index], to)),
    { atUs: (ms + 3) * 1000, layer: 'OMX', id, event: 'note', text: 'video_decoder.avc on test' },
  ];
}

const STUCK = [
  state(1, 'MediaPlayer', 'player', 'Idle', 'Initialized'),
  ...starting(10, 'stuck#1'),
  ...[0, 1, 2, 3, 4, 5].flatMap((buffer) => [
    move(20, 'stuck#1', 'input', buffer, 'US', 'UPSTREAM'),
    move(20, 'stuck#1', 'input', buffer, 'UPSTREAM', 'US', buffer),
    move(20, 'stuck#1', 'input', buffer, 'US', 'COMPONENT', buffer),
  ]),
  { atUs: 2e6, layer: 'ACodec', id: 'stuck#1', event: 'stall', cause: 'inputs-held', text: '6 in, 0 out' },
];

test('a start that never gave a frame tells where it stopped', () => {
  const summary = summarize(STUCK);
  expect(summary).toContain('First frame never came');
  expect(summary).toContain('Decoding (6 packets in): never finished 1.98 s');
  expect(summary).toContain('Stalls and recoveries\n 0:02.000 stuck#1: inputs-held\n 6 in, 0 out');
  expect(convert(mermaidReport, linesOf(STUCK))).toMatch(/emptyBuffer\n.*COMPONENT, \+0.00 ms\n.*did not come back/);
});

test('a crash that was recovered from is listed, in its turn among the stalls', () => {
  const crash = { atUs: 1e6, layer: 'NuPlayer', id: 'recovery', event: 'note', text: 'a failed: it broke' };
  expect(summarize(STUCK.toSpliced(-1, 0, crash))).toContain(
    'Stalls and recoveries\n 0:01.000 NuPlayer: recovery\n a failed: it broke\n 0:02.000 stuck#1',
  );
});

test('a probe, which only sets codecs up, has no first frame to miss', () => {
  expect(summarize(starting(0, 'c#1').slice(0, 3))).not.toContain('First');
});

test('a component that gave way has its part in the time to the first frame', () => {
  const summary = summarize([
    ...STUCK,
    ...starting(2010, 'next#2'),
    state(2015, 'MediaCodec', 'stuck#1', 'STARTED', 'RELEASING'),
    move(2020, 'next#2', 'input', 0, 'US', 'COMPONENT', 0),
    move(2050, 'next#2', 'output', 1, 'US', 'DOWNSTREAM', 0),
    move(2055, 'next#2', 'output', 1, 'DOWNSTREAM', 'NATIVE_WINDOW', 0),
    frame(2100, 'shown', undefined, 0),
  ]);
  expect(summary).toContain('First frame 2.20 s');
  for (const phase of [
    'input 9.00 ms',
    'gave way 2.00 s',
    '(1 packet in) 30.0 ms',
    'Surface 5.00 ms',
    'Drawing 45.0 ms',
  ])
    expect(summary).toContain(phase);
});

test('latency pairs reordered frames by media time, and tells the wait for a buffer apart', () => {
  const out = (ms, timeUs) => move(ms, 'c#1', 'output', 9, 'COMPONENT', 'US', timeUs);
  const give = (ms) => move(ms, 'c#1', 'output', 9, 'US', 'COMPONENT');
  const inputs = [0, 80, 40].map((timeUs, index) =>
    move(10 * (index + 1), 'c#1', 'input', index, 'US', 'COMPONENT', timeUs),
  );
  const summary = summarize([give(0), ...inputs, out(35, 0), give(60), out(62, 40), give(100), out(103, 80)]);
  expect(summary).toContain('its input 32.0 ms 83.0 ms 83.0 ms');
  expect(summary).toContain('input and a free buffer 3.00 ms 25.0 ms 25.0 ms');
});

test('drops are told by cause, within the stretch that is asked for', () => {
  const events = [
    frame(1, 'late', 50_000, 3),
    frame(20, 'shown', 2000, 7),
    frame(30, 'skipped', 0, 8),
    frame(50, 'late', 50_000, 9),
  ];
  expect(summarize(events)).toContain('1 shown, 9 dropped (2 too late; 1 passed over by the Surface; 6 not decoded');
  expect(summarize(events, 10_000, 40_000)).toContain(
    '1 shown, 5 dropped (1 passed over by the Surface; 4 not decoded',
  );
});

test('a stretch begins with the states and owners that held then', () => {
  const slices = JSON.parse(convert(perfettoReport, linesOf(STUCK), 1e6, 1.5e6)).traceEvents.filter(
    ({ ph }) => ph === 'X',
  );
  expect(slices.map(({ name }) => name)).toEqual(['Initialized', 'STARTED', ...Array(6).fill('COMPONENT')]);
  expect(summarize(STUCK, 1e6, 1.5e6)).toMatch(/Stalls none\n\nComponents\n.*\n stuck test 1 0 0\n/);
  expect(slices.every(({ ts, dur }) => ts === 1e6 && dur === 5e5)).toBe(true);
});

test('codecs that follow one another share their rows, and those at once have a limit', () => {
  const threads = (events) =>
    new Set(
      JSON.parse(convert(perfettoReport, linesOf(events))).traceEvents.flatMap(({ ph, tid }) =>
        ph === 'X' ? tid : [],
      ),
    );
  const ids = Array.from({ length: 2 * MAX_ROWS }, (_, index) => `c#${index}`);
  const release = (id, index) => state(10 * index + 5, 'MediaCodec', id, 'STARTED', 'UNINITIALIZED');
  expect(threads(ids.flatMap((id, index) => [...starting(10 * index, id), release(id, index)])).size).toBe(1);
  expect(threads(ids.flatMap((id) => starting(0, id))).size).toBe(MAX_ROWS);
});

test('instances of one component that run at once have titles of their own', () => {
  const text = linesOf([...starting(0, 'c#1'), ...starting(10, 'd#2'), ...starting(20, 'c#3')]);
  const [, packed] = /id="data".*?>(.*?)</.exec(convert(htmlReport, text));
  const { timeline } = JSON.parse(gunzipSync(Buffer.from(packed, 'base64')));
  expect(timeline.groups.map(({ title }) => title)).toEqual(['c', 'c (2)', 'd']);
  const processes = JSON.parse(convert(perfettoReport, text)).traceEvents.filter(({ name }) => name === 'process_name');
  expect(processes.map(({ args }) => args.name)).toEqual(['c', 'd', 'c (2)']);
});

test('a trace cut at any byte gives every whole line', () => {
  const text = readFileSync(FIRST_VERSION, 'utf8');
  const check = (length) => {
    const wholeLines = text.slice(0, length + 1).split('\n').length - 2;
    const isMidLine = text[length] !== '\n' && text[length - 1] !== '\n';
    const [overview] = convert(summaryReport, text.slice(0, length)).split('\n');
    expect([parseInt(overview), overview.includes('cut short')]).toEqual([wholeLines, isMidLine]);
  };
  fc.assert(fc.property(fc.integer({ min: text.indexOf('\n'), max: text.length }), check), { seed: 1, numRuns: 200 });
});

test('damaged and overlong lines are counted, and later kinds of event are not', () => {
  const later = JSON.stringify({ atUs: 1, layer: 'GPU', id: 'a', event: 'heat' });
  const long = JSON.stringify({ atUs: 1, layer: 'OMX', id: 'a', event: 'note', text: 'x'.repeat(70_000) });
  const text = `${linesOf([])}\0\0\nnull\n{"atUs":"1"}\n${long}\n${later}\n${JSON.stringify(STUCK[0])}\n`;
  expect(convert(summaryReport, text)).toMatch(/^1 events .* damaged lines passed over: 4\n/);
});

test('no value in any key makes a report fail', () => {
  const events = readEvents(FIRST_VERSION)
    .slice(1)
    .concat(STUCK, frame(2001, 'late', 1, 1));
  const keys = [...new Set(events.flatMap(Object.keys))];
  const known = fc.constantFrom(...events.flatMap(Object.values), '__proto__', 'Pipeline', 'Loopers', '', -1e15, 0.5);
  const change = fc.tuple(fc.nat(events.length - 1), fc.constantFrom(...keys), fc.oneof(known, fc.jsonValue()));
  const check = (changes) => {
    const changed = structuredClone(events);
    for (const [index, key, value] of changes) changed[index][key] = value;
    const text = linesOf(changed);
    expect(convert(summaryReport, text) + convert(mermaidReport, text)).not.toMatch(/NaN|Infinity|undefined/);
    expect(JSON.parse(convert(perfettoReport, text)).traceEvents.filter(({ dur }) => dur < 0 || dur === null)).toEqual(
      [],
    );
    expect(convert(htmlReport, text)).toContain('</html>');
  };
  fc.assert(fc.property(fc.array(change, { minLength: 20, maxLength: 60 }), check), { seed: 1, numRuns: 100 });
});

test('percentiles are right to three digits', () => {
  const check = (values) => {
    const distribution = new Distribution();
    for (const value of values) distribution.add(value);
    const exact = values.toSorted((a, b) => a - b)[Math.ceil(0.95 * values.length) - 1];
    expect(Math.abs(distribution.percentile(0.95) - exact)).toBeLessThanOrEqual(Math.abs(exact) * 0.005);
  };
  fc.assert(fc.property(fc.array(fc.integer(), { minLength: 1, maxLength: 200 }), check), { seed: 1 });
});
