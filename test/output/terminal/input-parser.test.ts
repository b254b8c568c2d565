import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputParser } from '../../../src/output/terminal/input-parser.js';

const KEYS = {
  ...{ ' ': 'space', q: 'q', Q: 'Q', '[': '[', é: 'é', '🎬': '🎬', '\r': 'enter', '\x7f': 'backspace' },
  ...{ '\x03': 'ctrl+c', '\x1a': 'ctrl+z', '\x1bq': 'alt+q', '\x1b[D': 'left', '\x1bOA': 'up', '\x1b[H': 'home' },
  ...{ '\x1b[1;2D': 'shift+left', '\x1b[d': 'shift+left', '\x1b[1;6C': 'ctrl+shift+right', '\x1b[5~': 'pageup' },
};
const REPORTS = [
  ...['\x1b[?62;4c', '\x1b[6;20;10t', '\x1b[?2026;2$y', '\x1b[12;40R', '\x1b[<0;10;5M', '\x1b[M q\xff'],
  ...['\x1b]11;rgb:q\x07', '\x1b]10;q\x1b\\', '\x1bP>|quux 1\x1b\\', '\x1b_Gi=1;OK\x1b\\'],
];
const CASES = [
  ...Object.entries(KEYS).map(([text, name]) => [Buffer.from(text), { kind: 'key', name }]),
  ...REPORTS.map((sequence) => [Buffer.from(sequence, 'latin1'), { kind: 'report', sequence }]),
];

test('any mix of keys and reports comes out the same, however the reads are cut', () => {
  const property = fc.property(fc.array(fc.constantFrom(...CASES)), fc.integer({ min: 1, max: 20 }), (cases, step) => {
    const bytes = Buffer.concat(cases.map(([sent]) => sent));
    const parser = new InputParser();
    const events = [];
    for (let at = 0; at < bytes.length; at += step) events.push(...parser.feed(bytes.subarray(at, at + step)));
    expect(events).toEqual(cases.map(([, event]) => event));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a lone ESC is the key once nothing follows, and an unfinished reply is dropped', () => {
  const parser = new InputParser();
  expect([parser.feed(Buffer.from('\x1b')), parser.giveUp()]).toEqual([[], [{ kind: 'key', name: 'escape' }]]);
  expect([parser.feed(Buffer.from('\x1bP>|q')), parser.giveUp()]).toEqual([[], []]);
});

test.each(['\x1b[1;', '\x1b]11;q', `\x1b_${'q'.repeat(100_000)}`])(
  'Ctrl+C gets through unfinished sequence %#',
  (start) => {
    const parser = new InputParser();
    const events = [start, 'q'.repeat(start.length >> 10), '\x03'].flatMap((text) => parser.feed(Buffer.from(text)));
    expect(events).toEqual([{ kind: 'key', name: 'ctrl+c' }]);
  },
);
