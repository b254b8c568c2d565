import { execFile, execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { packagePath } from '../../src/foundation/package-path.js';

export const LAUNCHER = packagePath('bin', 'acodec.js');

/** Runs the built command with no terminal. */
export function acodec(args, env = {}) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [LAUNCHER, ...args],
      { env: { ...process.env, ...env }, maxBuffer: 2 ** 28 },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Runs the built command in a real pty. */
export function acodecInPty(args, { cols = 80, rows = 25, env = {} } = {}) {
  const pty = spawn(process.execPath, [LAUNCHER, ...args], {
    name: 'xterm-256color',
    cols,
    rows,
    env: { ...process.env, ...env },
  });
  return { pty, exited: new Promise((resolve) => pty.onExit(({ exitCode }) => resolve(exitCode))) };
}

/** A terminal emulator, to read back what a stream of escape codes shows. */
export function createScreen(cols, rows) {
  const terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  const line = (row) => terminal.buffer.active.getLine(terminal.buffer.active.baseY + row);
  return {
    terminal,
    write: (text) => new Promise((resolve) => terminal.write(text, resolve)),
    text: () => Array.from({ length: terminal.rows }, (_, row) => line(row).translateToString(true)).join('\n'),
    /** The colour of half a cell as [r, g, b], or undefined where nothing is drawn. */
    pixel(x, y) {
      const cell = line(y >> 1).getCell(x);
      if (!cell.isBgRGB()) return undefined;
      const color = y % 2 === 1 && cell.getChars() === '▄' ? cell.getFgColor() : cell.getBgColor();
      return [color >> 16, (color >> 8) & 255, color & 255];
    },
  };
}

/** The limit only ends a hang. */
export async function until(condition) {
  for (let waitedMs = 0; !condition(); waitedMs += 20) {
    if (waitedMs > 40_000) throw new Error(`never came true: ${condition}`);
    await sleep(20);
  }
}

const processes = () =>
  execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((row) => /(\d+) +(\d+) (\S+) +(.*)/.exec(row))
    .filter(([, , , state]) => !state.startsWith('Z'))
    .map(([, pid, parent, , command]) => ({ pid: Number(pid), parent: Number(parent), command }));

export const childrenOf = (pid) => processes().filter(({ parent }) => parent === pid);
export const isRunning = (pid) => processes().some((entry) => entry.pid === pid);
