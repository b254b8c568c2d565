import { execFile, execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawn } from '@lydell/node-pty';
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
export function acodecInPty(args, { cols = 80, rows = 25, env = {}, cwd } = {}) {
  const pty = spawn(process.execPath, [LAUNCHER, ...args], {
    name: 'xterm-256color',
    cols,
    rows,
    cwd,
    env: { ...process.env, ...env },
  });
  return { pty, exited: new Promise((resolve) => pty.onExit(({ exitCode }) => resolve(exitCode))) };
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
