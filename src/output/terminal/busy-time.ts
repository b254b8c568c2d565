import { openSync, readSync } from 'node:fs';

const NS_PER_MS = 1e6;

/**
 * Gives a count of the milliseconds for which this thread has been working or waiting for a core. Only Linux tells of
 * all the waiting; elsewhere the time from an event to the thread's waking is missed.
 */
export function busyTimeCounter(): () => number {
  try {
    const fd = openSync('/proc/thread-self/schedstat', 'r');
    const text = Buffer.alloc(64);
    const read = (): number => {
      const [runningNs, waitingNs] = text.toString('latin1', 0, readSync(fd, text, 0, text.length, 0)).split(' ');
      return (Number(runningNs) + Number(waitingNs)) / NS_PER_MS;
    };
    if (read() > 0) return read;
  } catch {
    // Another system, or a kernel that keeps no such count.
  }
  return () => performance.eventLoopUtilization().active;
}
