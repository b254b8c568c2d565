import { spawn, type ChildProcess } from 'node:child_process';
import { PassThrough, type Duplex, type Stream } from 'node:stream';
import { ChildReaper } from './child-reaper.js';

export interface ChildOptions {
  /** For each descriptor, from 0 on. */
  readonly stdio: readonly ('pipe' | 'ignore' | Stream)[];
  /** Added to the environment; undefined removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** One of the three is there. */
interface ChildEnding {
  readonly exitCode?: number;
  readonly signal?: NodeJS.Signals;
  /** Why it could not be started. */
  readonly error?: unknown;
}

export interface Child {
  readonly pid: number | undefined;
  /** By descriptor, for those that were asked for as `pipe`. A broken one raises nothing: `ended` knows the cause. */
  readonly pipes: readonly (Duplex | undefined)[];
  /** Resolves once it has gone and its pipes have closed. It never rejects. */
  readonly ended: Promise<ChildEnding>;
  /** By SIGKILL. */
  kill(): void;
}

const running = new Set<Child>();
const reaper = new ChildReaper();
const tellReaper = (): void => reaper.watch([...running].flatMap(({ pid }) => pid ?? []));

process.on('exit', () => {
  for (const child of running) child.kill();
  reaper.stop();
});

/**
 * Starts a long-lived child, which is killed when this process ends, in whatever way. A failure to start is not thrown:
 * the child has then ended with it. A library for this, execa, took a tenth of the time to the first picture.
 */
export function spawnChild(file: string, args: readonly string[], { stdio, env }: ChildOptions): Child {
  let spawned: ChildProcess;
  try {
    spawned = spawn(file, args, {
      stdio: [...stdio],
      env: { ...process.env, ...env },
      windowsHide: true,
      // In a process group of its own, so that the terminal's Ctrl+C reaches acodec alone.
      detached: process.platform !== 'win32',
    });
  } catch (error) {
    return unstarted(stdio.length, Promise.resolve(error));
  }
  // Node throws some causes, and tells others a moment later.
  const failure = new Promise((resolve) => spawned.on('error', resolve));
  if (spawned.pid === undefined) return unstarted(stdio.length, failure);
  const ended = new Promise<ChildEnding>((resolve) =>
    spawned.on('close', (exitCode, signal) => {
      running.delete(child);
      tellReaper();
      resolve({ exitCode: exitCode ?? undefined, signal: signal ?? undefined });
    }),
  );
  const pipes = spawned.stdio.map((pipe) => (pipe ? quiet(pipe as Duplex) : undefined));
  const child: Child = { pid: spawned.pid, pipes, ended, kill: () => spawned.kill('SIGKILL') };
  running.add(child);
  tellReaper();
  return child;
}

function unstarted(pipeCount: number, failure: Promise<unknown>): Child {
  const pipes = Array.from({ length: pipeCount }, () => quiet(new PassThrough().end()));
  return { pid: undefined, pipes, ended: failure.then((error) => ({ error })), kill: () => undefined };
}

const quiet = (pipe: Duplex): Duplex => pipe.on('error', () => undefined);
