import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileTracer } from '../../src/trace/file-tracer.js';
import { scratchPath } from '../support/fixtures.js';
import { HOSTILE, readEvents } from './traces.js';

const NOTE = { layer: 'OMX', id: 'a', event: 'note', text: 'x'.repeat(100_000) };

test('a hand-over reads back as JSON would have written it, and a note brings all before it to the file', async () => {
  const handOver = fc.record({
    layer: fc.constant('ACodec'),
    id: fc.constantFrom('a#1', 'é#2', HOSTILE),
    event: fc.constant('buffer'),
    port: fc.constantFrom('input', 'output'),
    buffer: fc.oneof(fc.nat(3), fc.nat()),
    from: fc.constantFrom('US', 'COMPONENT'),
    to: fc.constantFrom('US', 'COMPONENT'),
    timeUs: fc.oneof(fc.constantFrom(undefined, 0, 9, 10, 1e6, NaN), fc.maxSafeInteger(), fc.double()),
  });
  const events = [...fc.sample(handOver, { seed: 1, numRuns: 3000 }), NOTE];
  const path = scratchPath('trace.jsonl');
  let atUs = 0;
  const tracer = await fileTracer(() => atUs, path, expect.unreachable);
  const expected = events.map((event) => {
    atUs += 997;
    tracer(event);
    return JSON.parse(JSON.stringify({ level: 30, atUs, ...event }));
  });
  expect(readEvents(path).slice(1)).toEqual(expected);
});

test.runIf(existsSync('/dev/full'))('a full disk gives one warning', async () => {
  const warnings = [];
  const tracer = await fileTracer(
    () => 0,
    '/dev/full',
    (message) => warnings.push(message),
  );
  tracer(NOTE);
  expect(warnings).toEqual(['cannot write /dev/full: the disk is full']);
});
