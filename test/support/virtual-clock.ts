import { TimeQueue } from '../../src/foundation/time-queue.js';

const settlePromises = () => new Promise((resolve) => setImmediate(resolve));
/** Even a loaded module takes a few turns of the event loop to import. */
const IDLE_TURNS = 200;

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
    while (await this.step(endUs));
    this.timeUs = endUs;
  }

  /** Throws if `done` has not come true within `limitUs`: a deadlock. */
  async runUntil(done, limitUs = 60_000_000) {
    const endUs = this.timeUs + limitUs;
    for (let idleTurns = 0; !done();) {
      if (await this.step(endUs, done)) idleTurns = 0;
      else if (idleTurns++ > IDLE_TURNS) throw new Error(`still waiting at ${this.timeUs} us`);
      else if (!done()) await new Promise((resolve) => setTimeout(resolve, idleTurns / 10));
    }
  }

  /** Runs until a promise settles, and gives its outcome. */
  async wait(promise, limitUs?) {
    let settled = false;
    const mark = () => (settled = true);
    promise.then(mark, mark);
    await this.runUntil(() => settled, limitUs);
    return promise;
  }

  private async step(endUs, done = () => false) {
    await settlePromises();
    const next = this.tasks.next;
    if (next === undefined || next.atUs > endUs || done()) return false;
    this.timeUs = Math.max(this.timeUs, next.atUs);
    for (let task; (task = this.tasks.takeDue(this.timeUs));) task();
    return true;
  }
}
