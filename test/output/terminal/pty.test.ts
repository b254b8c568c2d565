import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { spawn } from '@lydell/node-pty';
import { build } from 'esbuild';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { scratchPath } from '../../support/fixtures.js';
import { RESTORED, Screen } from '../../support/screen.js';

const PROGRAM = scratchPath('program.mjs');
const eventually = (read) => expect.poll(read, { timeout: 40_000, interval: 20 });

beforeAll(() =>
  build({
    entryPoints: [`${import.meta.dirname}/pty-program.ts`],
    outfile: PROGRAM,
    bundle: true,
    format: 'esm',
    platform: 'node',
    external: ['koffi'],
    // So that it finds the package's WebAssembly.
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
  }),
);

/** Runs a line of shell in a pty, where `play` is the program. The shell stays, as a user's would. */
function run(line, { jobControl = false } = {}) {
  const reportFile = scratchPath('report');
  writeFileSync(reportFile, '');
  const env = { ...process.env, REPORT: reportFile, NODE: process.execPath, PROGRAM, COLUMNS: '', LINES: '' };
  const script = `${jobControl ? 'set -m' : ''}
    before=$(stty -g)
    check() { [ "$(stty -g)" = "$before" ] && echo cooked >>"$REPORT" || echo raw >>"$REPORT"; }
    ${line.replace('play', '"$NODE" "$PROGRAM"')}
    check; read -r typed; echo "shell read $typed" >>"$REPORT"`;
  const pty = spawn('bash', ['-c', script], { name: 'xterm-256color', cols: 80, rows: 25, env });
  const screen = new Screen(80, 25);
  pty.onData((text) => void screen.write(text));
  const link = { heldAnswers: undefined };
  screen.emulator.onData((answer) => link.heldAnswers?.push(answer) ?? pty.write(answer));
  const report = () => readFileSync(reportFile, 'utf8');
  const pid = () => Number(/ready (\d+)/.exec(report())?.[1]);
  onTestFinished(() => {
    if (pid() && !report().includes('exit')) process.kill(pid(), 'SIGKILL');
    pty.kill('SIGKILL');
  });
  return { pty, screen, report, pid, link };
}

async function playing(line, options) {
  const session = run(line, options);
  await eventually(() => session.screen.rows.slice(23)).toEqual(['a warning', 'status 80']);
  return session;
}

test.each(['play', 'play </dev/null', 'echo media | play media-on-stdin'])(
  '`%s` gets keys, and hands the terminal back',
  async (line) => {
    const { pty, screen, report } = await playing(line);
    pty.write(' \x1b[1;2D\x1b[?62;4c\x03\x1b');
    await eventually(report).toContain('key space\nkey shift+left\nkey ctrl+c\nkey escape\n');
    pty.write('q');
    await eventually(report).toContain('closed: q\nexit 0\ncooked');
    await eventually(() => [screen.modes, screen.text]).toEqual([RESTORED, 'a warning']);
    pty.write('next\r');
    await eventually(report).toContain('shell read next');
  },
);

test('a resize redraws a still picture', async () => {
  const { pty, screen } = await playing('play');
  screen.emulator.resize(48, 30);
  pty.resize(48, 30);
  await eventually(() => screen.rows[29]).toBe('status 48');
  expect(screen.picture.box).toEqual({ left: 0, top: 14, width: 48, height: 28 });
});

test('a terminal that reports no size counts as 80x24', async () => {
  const { screen } = run('stty cols 0 rows 0; play');
  await eventually(() => screen.rows[23]).toBe('status 80');
});

test.each([
  ['process.exit', 'x', 'exit 3'],
  ['an uncaught error', '!', 'exit 1'],
])('%s in the middle of a frame restores everything', async (_, key, exit) => {
  const { pty, screen, report } = await playing('play noise');
  pty.write(key);
  await eventually(report).toContain(`${exit}\ncooked`);
  await eventually(() => [screen.modes, screen.rows[0]]).toEqual([RESTORED, 'a warning']);
});

test.each(['q', 'x'])('answers that are on their way at `%s` do not reach the shell', async (key) => {
  const { pty, report, link } = await playing('play noise');
  link.heldAnswers = [];
  await eventually(() => link.heldAnswers.length).toBeGreaterThan(0);
  pty.write(key);
  await eventually(report).toContain(`key ${key}`);
  pty.write(link.heldAnswers.join(''));
  link.heldAnswers = undefined;
  await eventually(report).toContain('cooked');
  pty.write('next\r');
  await eventually(report).toContain('shell read next');
});

test('a terminal that stops reading holds up neither keys nor frames', async () => {
  const { pty, screen, report } = await playing('play noise');
  pty.pause();
  await eventually(report).toContain('skipped\n'.repeat(20));
  pty.write('q');
  await eventually(report).toContain('key q');
  pty.resume();
  await eventually(report).toContain('exit 0\ncooked');
  await eventually(() => [screen.modes, screen.text]).toEqual([RESTORED, 'a warning']);
});

test('a write that is many times what the pty holds arrives whole', async () => {
  const { pty, screen, report } = await playing('play noise');
  pty.write('lq');
  await eventually(report).toContain('exit 0');
  const lines = Array.from({ length: 900 }, (_, number) => `${number}`.padEnd(79, '.'));
  await eventually(() => screen.text).toBe(['a warning', ...lines].join('\n'));
});

test.runIf(process.platform === 'linux')("the shell's descriptors stay blocking", async () => {
  const { pty } = await playing('play noise');
  const flags = [0, 1, 2].map((fd) => /flags:\s+(\d+)/.exec(readFileSync(`/proc/${pty.pid}/fdinfo/${fd}`, 'utf8'))[1]);
  expect(flags.map((octal) => parseInt(octal, 8) & 0o4000)).toEqual([0, 0, 0]);
});

test('Ctrl+Z hands the terminal back and stops, and fg draws again', async () => {
  const { pty, screen, report, pid } = await playing('play; check; read -r; fg', { jobControl: true });
  pty.write('\x1a');
  await eventually(report).toContain('suspended\ncooked');
  await eventually(() => screen.modes).toEqual(RESTORED);
  expect(execFileSync('ps', ['-o', 'stat=', '-p', String(pid())]).toString()).toMatch(/^T/);
  pty.write('\r');
  await eventually(() => [screen.pixel(40, 20), screen.rows[24]]).toEqual([[100, 100, 100], 'status 80']);
  pty.write('q');
  await eventually(report).toContain('resumed\nkey q\nclosed: q\nexit 0\ncooked');
});

test('with no shell to stop for, Ctrl+Z plays on', async () => {
  const { pty, report } = await playing('play');
  pty.write('\x1a');
  await eventually(report).toContain('suspended\nresumed');
});

test('a background job runs on without touching the terminal, until fg', async () => {
  const { pty, screen, report } = run('play noise & read -r; fg', { jobControl: true });
  await eventually(report).toContain('skipped\n'.repeat(5));
  await eventually(() => [screen.modes, screen.text]).toEqual([RESTORED, 'a warning']);
  pty.write('\r');
  await eventually(() => screen.rows[24]).toBe('status 80');
  pty.write('q');
  await eventually(report).toContain('exit 0\ncooked');
});

test('a terminal that has gone gives no crash', async () => {
  const { pty, report } = await playing('play noise');
  pty.destroy();
  await eventually(report).toContain('closed: gone\nexit 0');
});

test('a pipe that is closed ends the picture with a reason', async () => {
  const { report } = run('play noise | head -c 100 >/dev/null');
  await eventually(report).toContain('closed: cannot write to standard output: the reader closed the pipe');
});
