import { TimeQueue } from '../../src/foundation/time-queue.js';

const settlePromises = () => new Promise((resolve) => setImmediate(resolve));

/** A Clock whose time jumps to the next task. Promises settle before time moves, so nothing under it may do real I/O. */
export class VirtualClock {
  private readonly tasks = new TimeQueue<() => void>();
  private timeUs = 0;

  nowUs() {
    return this.timeUs;
  }

  schedule(atUs, task) {
    const entry = this.tasks.add(atUs, task);
    return () => this.tasks.remove(entry);
  }

  /** Whether no task at all is waiting. */
  get idle() {
    return this.tasks.next === undefined;
  }

  async advance(durationUs) {
    const endUs = this.timeUs + durationUs;
    await this.run(() => false, endUs);
    this.timeUs = endUs;
  }

  /** Throws if `done` has not come true within `limitUs`: a deadlock. */
  async runUntil(done, limitUs = 60_000_000) {
    if (!(await this.run(done, this.timeUs + limitUs))) throw new Error(`still waiting at ${this.timeUs} us`);
  }

  /** Runs until a promise settles, and gives its outcome. */
  async wait(promise, limitUs?) {
    let settled = false;
    const mark = () => (settled = true);
    promise.then(mark, mark);
    await this.runUntil(() => settled, limitUs);
    return promise;
  }

  private async run(done, endUs) {
    for (;;) {
      await settlePromises();
      if (done()) return true;
      const next = this.tasks.next;
      if (next === undefined || next.atUs > endUs) return false;
      this.timeUs = Math.max(this.timeUs, next.atUs);
      for (let task; (task = this.tasks.takeDue(this.timeUs));) task();
    }
  }
}
