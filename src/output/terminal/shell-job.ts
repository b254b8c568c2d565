import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { Cancel } from '../../foundation/clock.js';
import type { Job, JobEvents } from './terminal-streams.js';

/** `fg` sends no signal to a job that is already running. */
const FOREGROUND_POLL_MS = 500;
/** Long enough for a stop signal to take effect. With no shell to continue the job, the system ignores the signal. */
const STOP_DELAY_MS = 30;
const WHOLE_GROUP = 0;

/** POSIX job control. */
export class ShellJob implements Job {
  mayRead: boolean;
  mayDraw: boolean;
  private events: JobEvents | undefined;
  private poll: NodeJS.Timeout | undefined;
  private stopping = false;

  constructor() {
    const { own, isForeground } = processGroup();
    this.mayRead = isForeground;
    // A wrapper such as timeout(1) puts its command in a background group though the user is waiting for it.
    this.mayDraw = isForeground || own !== process.pid;
  }

  watch(events: JobEvents): Cancel {
    this.events = events;
    process.on('SIGTSTP', this.onStopSignal).on('SIGCONT', this.onContinued);
    this.pollWhileInBackground();
    return () => {
      this.events = undefined;
      process.off('SIGTSTP', this.onStopSignal).off('SIGCONT', this.onContinued);
      clearInterval(this.poll);
    };
  }

  suspend(): void {
    // The shell takes over only once a wrapper such as npm has stopped too.
    void this.stop(WHOLE_GROUP);
  }

  interrupt(): void {
    process.kill(process.pid, 'SIGINT');
  }

  private readonly onStopSignal = (): void => void this.stop(process.pid);

  private async stop(target: number): Promise<void> {
    if (this.stopping) return;
    this.stopping = true;
    await this.events?.beforeStop();
    process.off('SIGTSTP', this.onStopSignal);
    process.kill(target, 'SIGTSTP');
    await delay(STOP_DELAY_MS);
    this.stopping = false;
    if (!this.events) return;
    process.on('SIGTSTP', this.onStopSignal);
    this.findPlace();
    this.events.afterStop();
  }

  /** After a SIGSTOP, which gives no chance to prepare. */
  private readonly onContinued = (): void => {
    if (this.stopping) return;
    this.findPlace();
    this.events?.onPlaceChanged();
  };

  private findPlace(): void {
    this.mayRead = this.mayDraw = processGroup().isForeground;
    this.pollWhileInBackground();
    // Only the foreground job is told of a resize, so have Node ask again.
    process.kill(process.pid, 'SIGWINCH');
  }

  private pollWhileInBackground(): void {
    clearInterval(this.poll);
    if (this.mayRead) return;
    this.poll = setInterval(() => {
      if (processGroup().isForeground) this.onContinued();
    }, FOREGROUND_POLL_MS).unref();
  }
}

function processGroup(): { own: number; isForeground: boolean } {
  const [own = 0, foreground = 0] = readGroupIds().map(Number);
  return { own, isForeground: !(foreground > 0) || foreground === own };
}

/** This process's group, and the foreground group of its terminal. Node has no call for either. */
function readGroupIds(): (string | undefined)[] {
  try {
    if (process.platform !== 'linux') {
      const args = ['-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)];
      return execFileSync('ps', args, { encoding: 'utf8', stdio: 'pipe' }).trim().split(/\s+/);
    }
    const stat = readFileSync('/proc/self/stat', 'latin1');
    const [, , own, , , foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return [own, foreground];
  } catch {
    return [];
  }
}
