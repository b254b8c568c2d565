import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';

/** An event loop, or a core, that is in use for more than this share of the time is at work. */
const BUSY_SHARE = 0.5;
/** In /proc: running or waiting for a core, and waiting for a disk. */
const WORKING_STATES = 'RD';
const isStopped = (state: string): boolean => 'Tt'.includes(state);

/** Whether a process that this one started has been stopped, by a signal or a debugger. Only Linux tells. */
export function hasStoppedChild(): boolean {
  return threadStates(process.pid)?.some(isStopped) ?? false;
}

/** Tells slow from stuck: whether this process, or one that it started, is still computing or waiting for its turn to. */
export class WorkProbe {
  private loop = performance.eventLoopUtilization();
  private cores: { readonly busyMs: number; readonly atMs: number } | undefined;

  /** Covers the time since the last call. It takes about a millisecond, so it is for when something seems wrong. */
  seesWork(): boolean {
    const previous = this.loop;
    this.loop = performance.eventLoopUtilization();
    const loopIsBusy = performance.eventLoopUtilization(this.loop, previous).utilization > BUSY_SHARE;
    const states = threadStates(process.pid);
    if (!states) return this.anyCoreIsBusy() || loopIsBusy;
    // A process that was stopped explains a wait, whatever the others are doing.
    if (states.some(isStopped)) return false;
    // One working thread is the one that asks.
    return loopIsBusy || states.filter((state) => WORKING_STATES.includes(state)).length > 1;
  }

  /** Where threads cannot be seen, any work on the machine may be ours. */
  private anyCoreIsBusy(): boolean {
    const previous = this.cores;
    const busyMs = cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
    this.cores = { busyMs, atMs: performance.now() };
    return !previous || busyMs - previous.busyMs > (this.cores.atMs - previous.atMs) * BUSY_SHARE;
  }
}

/** The state of each thread of a process and of its descendants. Undefined if it has gone, or the system does not tell. */
function threadStates(pid: number | string): string[] | undefined {
  const read = (thread: number | string, name: string): string =>
    readFileSync(`/proc/${pid}/task/${thread}/${name}`, 'latin1');
  const stateOf = (thread: string): string[] => {
    try {
      const stat = read(thread, 'stat');
      return [stat.charAt(stat.lastIndexOf(')') + 2)];
    } catch {
      return [];
    }
  };
  try {
    const children = read(pid, 'children').match(/\d+/g) ?? [];
    return [
      ...readdirSync(`/proc/${pid}/task`).flatMap(stateOf),
      ...children.flatMap((child) => threadStates(child) ?? []),
    ];
  } catch {
    return undefined;
  }
}
