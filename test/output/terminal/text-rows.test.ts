import { afterEach, expect, test, vi } from 'vitest';
import { statusRows } from '../../../src/cli/player/status-rows.js';
import { TextRows } from '../../../src/output/terminal/text-rows.js';
import { Screen } from '../../support/screen.js';

afterEach(() => vi.useRealTimers());

test.each([
  [0, []],
  [1, ['second']],
])('with %d rows reserved, the pane holds %j a while after its last line', (reservedRows, left) => {
  vi.useFakeTimers();
  const rows = new TextRows(reservedRows, () => undefined);
  rows.addLine('first', 20);
  vi.advanceTimersByTime(10_000);
  rows.addLine('second', 20);
  vi.advanceTimersByTime(10_000);
  expect(rows.render(20, 30).at(-1)).toBe('second');
  vi.advanceTimersByTime(10_000);
  expect(rows.render(20, 30)).toEqual(left);
});

test('a long line is wrapped between words', () => {
  const rows = new TextRows(0, () => undefined);
  rows.addLine('a.mp4: it is 10-bit; install ffmpeg', 16);
  expect(rows.render(16, 30)).toEqual(['a.mp4: it is ', '10-bit; install ', 'ffmpeg']);
});

test.each([
  ['Short', /^Playing {2}0:01 {2}Short +vol 50%$/],
  ['é漢字', /^Playing {2}0:01 {2}é漢字 +vol 50%$/],
  ['漢'.repeat(99), /^Playing {2}0:01 {2}漢+… +vol 50%$/],
])('the status of %s ends in the last column', async (label, expected) => {
  const { fitter } = await new Promise((resolve) => {
    const rows = new TextRows(0, () => resolve(rows));
    rows.fitter.fill('é', 5);
  });
  const status = { phase: 'Playing', time: '0:01', label, isNotice: false, badges: ['vol 50%'], bar: [] };
  const screen = new Screen(60, 3);
  await screen.write(`${statusRows(status, 60, (text, columns) => fitter.fill(text, columns))[1]}X`);
  expect(screen.rows.slice(0, 2)).toEqual([expect.stringMatching(expected), 'X']);
});
