import { cancelledError } from '../../src/datasource/waiting-reads.js';
import { MemorySource } from '../support/memory-source.js';

/** A source in virtual time. `arrivalUs` tells when the bytes that lie a given share of the way in can be had. */
export class SlowSource extends MemorySource {
  waiting = new Set();

  constructor(clock, data, arrivalUs, options) {
    super(data, options);
    Object.assign(this, { clock, arrivalUs });
  }

  async readAt(position, target) {
    const atUs = Math.round(this.arrivalUs(position / this.sizeBytes));
    if (atUs > this.clock.nowUs()) {
      await new Promise((resolve, reject) => {
        this.waiting.add(reject);
        if (atUs < Infinity) this.clock.schedule(atUs, resolve);
      });
    }
    return super.readAt(position, target);
  }

  cancelReads() {
    for (const reject of this.waiting) reject(cancelledError());
  }
}
