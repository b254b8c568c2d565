// What a program costs together with every process that it starts. Linux only.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import koffi from 'koffi';
import { sum } from './statistics.js';

const TICKS_PER_SECOND = 100;
const WNOHANG = 1;
const ORPHAN_PATIENCE_MS = 10_000;
const PR_SET_CHILD_SUBREAPER = 36;
/** In /proc/PID/stat, counted from after the name. Each is user time, and system time follows it. */
const STAT_FIELDS = { own: 11, reaped: 13 };

const libc = koffi.load('libc.so.6');
const waitpid = libc.func('int waitpid(int, void *, int)');
// A process that outlives its parent now becomes a child of this one, and so its time can be counted.
libc.func('int prctl(int, ulong, ulong, ulong, ulong)')(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0);

/** A process may end at any moment, and then has nothing to count. */
function unlessGone<Value>(read: () => Value, nothing: Value): Value {
  try {
    return read();
  } catch {
    return nothing;
  }
}

const readProc = (path: string): string => unlessGone(() => readFileSync(`/proc/${path}`, 'utf8'), '');

function childrenOf(pid: number): number[] {
  const threads = unlessGone(() => readdirSync(`/proc/${pid}/task`), []);
  return threads.flatMap((thread) => readProc(`${pid}/task/${thread}/children`).match(/\d+/g) ?? []).map(Number);
}

const familyOf = (pid: number): number[] => [pid, ...childrenOf(pid).flatMap(familyOf)];

function statSeconds(pid: number, field: number): number {
  const fields = readProc(`${pid}/stat`).split(') ').at(-1)!.split(' ');
  return sum(fields.slice(field, field + 2).map(Number)) / TICKS_PER_SECOND;
}

/** The user and system time of all the processes that `work` starts. They must end by themselves. */
export async function cpuSeconds(work: () => unknown): Promise<number> {
  const earlier = childrenOf(process.pid);
  const before = statSeconds(process.pid, STAT_FIELDS.reaped);
  await work();
  const limitMs = performance.now() + ORPHAN_PATIENCE_MS;
  for (let orphan; (orphan = childrenOf(process.pid).find((pid) => !earlier.includes(pid)));) {
    if (performance.now() > limitMs)
      throw new Error(`left running: ${readProc(`${orphan}/cmdline`).replaceAll('\0', ' ')}`);
    if (waitpid(orphan, null, WNOHANG) <= 0) await sleep(10);
  }
  return statSeconds(process.pid, STAT_FIELDS.reaped) - before;
}

/** The user and system time so far of a running process and its descendants. */
export function familyCpuSeconds(root: number): number {
  return sum(familyOf(root).flatMap((pid) => Object.values(STAT_FIELDS).map((field) => statSeconds(pid, field))));
}

export function familyPssMb(root: number): number {
  const kilobytes = (pid: number): number => Number(/^Pss: +(\d+)/m.exec(readProc(`${pid}/smaps_rollup`))?.[1] ?? 0);
  return sum(familyOf(root).map(kilobytes)) / 1024;
}
