import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';

/** Each line is the whole list of process groups. The pipe closes however its writer ends. */
const SCRIPT = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

/**
 * A shell that kills our children's process groups when this process is gone. After a SIGKILL nothing of ours runs, and
 * a child that is stopped, or blocked in a driver, never sees that its pipes have closed. It lives only while there are
 * children. Windows needs none: Node puts them in a job that ends with it.
 */
export class ChildReaper {
  private shell: ChildProcess | undefined;

  /** Takes the ids of all children that are running, each the leader of its group. */
  watch(pids: readonly number[]): void {
    if (process.platform === 'win32') return;
    if (pids.length === 0) return this.stop();
    this.shell ??= this.start();
    this.shell.stdin?.write(`${pids.map((pid) => -pid).join(' ')}\n`);
  }

  stop(): void {
    this.shell?.kill('SIGKILL');
    this.shell = undefined;
  }

  private start(): ChildProcess {
    // Its own group keeps it from a signal that is sent to ours.
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'acodec-reaper'], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      env: {},
    });
    const forget = (): void => {
      if (this.shell === shell) this.shell = undefined;
    };
    // Without it, children that are running still end when their pipes close.
    shell.on('error', forget).on('exit', forget).unref();
    (shell.stdin as Socket | null)?.on('error', () => undefined).unref();
    return shell;
  }
}
