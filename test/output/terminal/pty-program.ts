/** A small player for the pty tests. It reports to the file in REPORT, and takes its variations as arguments. */
import { appendFileSync } from 'node:fs';
import { Terminal } from '../../../src/output/terminal/terminal.js';
import { openTerminalSurface } from '../../../src/output/video/open-terminal-surface.js';
import { UPRIGHT } from '../../../src/media/decoded-format.js';
import { randomFillSync } from 'node:crypto';

const has = (flag) => process.argv.includes(flag);
const report = (line) => appendFileSync(process.env.REPORT, `${line}\n`);

const terminal = Terminal.open({ keysFromStdin: !has('media-on-stdin') });
terminal.setStatus((columns) => `status ${columns}`);
const surface = await openTerminalSurface('blocks', { terminal, untimed: false });
const size = { width: 160, height: 90 };
const planes = [{ offsetBytes: 0, strideBytes: 160, rowBytes: 160, rows: 90 }];
const format = {
  ...size,
  sourceSize: size,
  pixelFormat: 'gray',
  planes,
  pixelAspect: 1,
  orientation: UPRIGHT,
  color: {},
};

function show() {
  const data = new Uint8Array(160 * 90).fill(100);
  surface.queueFrame({ timeUs: 0, format, data: has('noise') ? randomFillSync(data) : data }).then(
    (outcome) => outcome === 'skipped' && report(outcome),
    (error) => quit(error.message),
  );
}

async function quit(cause) {
  clearInterval(timer);
  await surface.close();
  await terminal.close();
  report(`closed: ${cause}`);
}

const timer = setInterval(() => has('noise') && show(), 20);
terminal.onKey((key) => {
  report(`key ${key}`);
  if (key === 'q') void quit(key);
  if (key === 'l') for (let number = 0; number < 900; number++) terminal.log(`${number}`.padEnd(79, '.'));
  if (key === 'x') process.exit(3);
  if (key === '!') throw new Error('a fault');
});
terminal.onSuspend(() => report('suspended'));
terminal.onResume(() => report('resumed'));
terminal.onGone(() => void quit('gone'));
process.on('SIGHUP', () => {});
process.on('exit', (code) => report(`exit ${code}`));
show();
terminal.log('a warning');
report(`ready ${process.pid}`);
