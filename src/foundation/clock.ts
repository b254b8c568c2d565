import { TimeQueue } from './time-queue.js';
import { US_PER_MS, US_PER_SECOND } from './time.js';

/** Undoes a timer or a subscription. Calling it again, or after the timer fired, does nothing. */
export type Cancel = () => void;

/** The only source of time and of delayed work in the pipeline, so that tests can run it in virtual time. */
export interface Clock {
  /** Monotonic, in whole microseconds. */
  nowUs(): number;
  /** Runs `task` at `atUs` or soon after, never within this call. Tasks run in time order, then in order of arrival. */
  schedule(atUs: number, task: () => void): Cancel;
}

/** After this long in one turn of the event loop, input and output get their turn. */
const MAX_TURN_US = 2_000;

/** The system's monotonic clock, which reads the same in every process of a machine. */
class SystemClock implements Clock {
  private readonly tasks = new TimeQueue<() => void>();
  private running = false;
  private wake: { atUs: number; cancel: Cancel } | undefined;

  nowUs(): number {
    // Destructuring would make an iterator, several times for each packet.
    const time = process.hrtime();
    return time[0] * US_PER_SECOND + Math.floor(time[1] / 1000);
  }

  schedule(atUs: number, task: () => void): Cancel {
    const entry = this.tasks.add(atUs, task);
    if (!this.running) this.arm();
    return () => {
      this.tasks.remove(entry);
      if (!this.running) this.arm();
    };
  }

  private arm(): void {
    const atUs = this.tasks.next?.atUs;
    if (atUs === this.wake?.atUs) return;
    this.wake?.cancel();
    this.wake = undefined;
    if (atUs === undefined) return;
    const delayUs = atUs - this.nowUs();
    if (delayUs <= 0) {
      const immediate = setImmediate(this.runDueTasks);
      this.wake = { atUs, cancel: () => clearImmediate(immediate) };
    } else {
      // Node's timers overflow at 2^31 ms; waking early only arms the timer again.
      const timeout = setTimeout(this.runDueTasks, Math.min(Math.ceil(delayUs / US_PER_MS), 2 ** 31 - 1));
      this.wake = { atUs, cancel: () => clearTimeout(timeout) };
    }
  }

  private readonly runDueTasks = (): void => {
    this.wake = undefined;
    this.running = true;
    try {
      const startUs = this.nowUs();
      for (let nowUs = startUs; nowUs - startUs < MAX_TURN_US; nowUs = this.nowUs()) {
        const task = this.tasks.takeDue(nowUs);
        if (task === undefined) break;
        task();
      }
    } finally {
      this.running = false;
      this.arm();
    }
  };
}

export const systemClock: Clock = new SystemClock();
