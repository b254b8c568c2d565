import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TimeQueue } from '../../src/foundation/time-queue.js';

test('it gives what a stable sort would, whatever is removed and however often', () => {
  const check = (times, removals) => {
    const queue = new TimeQueue();
    const entries = times.map((atUs, index) => queue.add(atUs, index));
    for (const index of removals) if (entries[index]) queue.remove(entries[index]);
    const taken = [];
    for (let item; (item = queue.takeDue(3)) !== undefined; queue.remove(entries[item])) taken.push(item);
    const left = [...times.keys()].filter((index) => !removals.includes(index)).sort((a, b) => times[a] - times[b]);
    expect([taken, queue.next?.item]).toEqual([
      left.filter((index) => times[index] <= 3),
      left.find((index) => times[index] > 3),
    ]);
  };
  fc.assert(fc.property(fc.array(fc.nat(5)), fc.array(fc.nat(9)), check), { seed: 1 });
});
