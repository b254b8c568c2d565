import { expect, onTestFinished, test } from 'vitest';
import { Terminal } from '../../../src/output/terminal/terminal.js';
import { RESTORED, ScreenOutput } from '../../support/screen.js';

const painter = { paint: (buffer, area, isBlank) => isBlank && buffer.append(`\x1b[H${area.columns}x${area.rows}`) };
const pipe = () => new ScreenOutput(20, 12, { isScreen: false });

function open({ output = new ScreenOutput(20, 12), errors = output, job, ...options } = {}) {
  const terminal = new Terminal({ output, errors, job }, options);
  onTestFinished(() => terminal.close());
  return { terminal, screen: output };
}

test('with no picture, logs scroll above a status that is redrawn in place and cleared at the end', async () => {
  const { terminal, screen } = open();
  terminal.setStatus(() => 'a long first status');
  terminal.log('one');
  terminal.setStatus((columns) => `${columns} wide`);
  terminal.log('two');
  await screen.settle();
  expect(screen.text).toBe('one\ntwo\n20 wide');
  const { written } = screen;
  terminal.setStatus(() => '20 wide');
  await screen.settle();
  expect(screen.written).toBe(written);
  await terminal.close();
  expect([screen.text, screen.modes]).toEqual(['one\ntwo', RESTORED]);
});

test('under a picture, logs open a pane, and each is printed once on the normal screen', async () => {
  const { terminal, screen } = open();
  terminal.setStatus(() => 'status');
  terminal.requestPaint(painter);
  await screen.settle();
  expect([screen.rows[0], screen.rows[11]]).toEqual(['20x11', 'status']);
  for (const line of ['1', '2', '3', '4 is too long for a row']) terminal.log(line);
  await screen.settle();
  expect([screen.rows[0], ...screen.rows.slice(7)]).toEqual([
    '20x7',
    '2',
    '3',
    '4 is too long for a ',
    'row',
    'status',
  ]);
  await terminal.close();
  expect([screen.text, screen.modes]).toEqual(['1\n2\n3\n4 is too long for a \nrow', RESTORED]);
});

test('logRows reserves the pane, and a hidden status gives its row back', async () => {
  const { terminal, screen } = open({ logRows: 4 });
  terminal.setStatus(() => 'status');
  terminal.requestPaint(painter);
  expect(terminal.pictureArea.rows).toBe(7);
  terminal.setStatus(undefined);
  await screen.settle();
  expect(screen.text).toBe('20x8');
});

test('of too many lines, the first and the last are kept, and the rest counted', async () => {
  const { terminal, screen } = open({ output: new ScreenOutput(80, 12) });
  terminal.requestPaint(painter);
  for (let line = 1; line <= 1500; line++) terminal.log(String(line));
  await terminal.close();
  const lines = screen.text.split('\n');
  expect([lines.length, lines[0], lines[200], lines.at(-1)]).toEqual([
    1001,
    '1',
    expect.stringContaining('500 lines left out'),
    '1500',
  ]);
});

test('text never becomes an escape, and wide characters are cut by their width', async () => {
  const { terminal, screen } = open({ output: new ScreenOutput(11, 5) });
  terminal.log('\x1b[2Jx\ny');
  terminal.setStatus(() => '\x9be\u0301日本語の題名');
  await expect.poll(() => screen.text, { timeout: 30_000 }).toBe('�[2Jx y\n�e\u0301日本語の');
});

test('a redirected stderr gets plain lines at once, and takes no rows', async () => {
  const errors = pipe();
  const { terminal, screen } = open({ errors, logRows: 4 });
  terminal.requestPaint(painter);
  terminal.log('line');
  await screen.settle();
  expect([errors.written, screen.text]).toEqual(['line\n', '20x12']);
});

test.each([
  [true, 'line\nstatus'],
  [false, 'line'],
])('a redirected stdout gets nothing; stderr is a screen: %s', async (isScreen, text) => {
  const errors = new ScreenOutput(20, 12, { isScreen });
  const { terminal, screen } = open({ output: pipe(), errors });
  terminal.setStatus(() => 'status');
  terminal.log('line');
  await errors.settle();
  expect([errors.text, errors.written.includes('\x1b')]).toEqual([text, isScreen]);
  await terminal.close();
  expect([terminal.canDraw, screen.written]).toEqual([false, '']);
});
