import { expect, test } from 'vitest';
import { AHandler } from '../../src/foundation/handler.js';
import { ALooper } from '../../src/foundation/looper.js';
import { VirtualClock } from '../support/virtual-clock.js';

class Recorder extends AHandler {
  seen = [];
  onMessage({ what, reply }) {
    if (what === 'throw') throw new Error('boom');
    if (what === 'ask') reply.resolve(42);
    this.seen.push([what, this.looper.clock.nowUs()]);
  }
  onFailure(error) {
    this.seen.push(['failed', error.message]);
  }
}

function setUp() {
  const clock = new VirtualClock();
  return { clock, handler: new Recorder(new ALooper(clock)) };
}

test('delivers in time order, first in first out at equal times, and never inside the caller', async () => {
  const { clock, handler } = setUp();
  handler.post({ what: 'late' }, 3_600_000_000);
  handler.post({ what: 'a' }, 5);
  handler.post({ what: 'cancelled' }, 5)();
  handler.post({ what: 'b' }, 5);
  handler.post({ what: 'now' });
  expect(handler.seen).toEqual([]);
  await clock.advance(3_600_000_000);
  expect(handler.seen).toEqual([
    ['now', 0],
    ['a', 5],
    ['b', 5],
    ['late', 3_600_000_000],
  ]);
});

test('a throw rejects a request, and fails the handler for a posted message', async () => {
  const { clock, handler } = setUp();
  expect(await clock.wait(handler.request((reply) => ({ what: 'ask', reply })))).toBe(42);
  await expect(clock.wait(handler.request((reply) => ({ what: 'throw', reply })))).rejects.toThrow('boom');
  handler.post({ what: 'throw' });
  await clock.advance(0);
  expect(handler.seen).toEqual([
    ['ask', 0],
    ['failed', 'boom'],
  ]);
});

test('unregistering drops messages and rejects open requests', async () => {
  const { clock, handler } = setUp();
  handler.post({ what: 'late' }, 10);
  const request = handler.request((reply) => ({ what: 'ask', reply }));
  handler.unregister();
  await expect(request).rejects.toThrow('released');
  expect(clock.idle).toBe(true);
});

test('messages keep their order whether or not they can be cancelled, and one from a handler comes last', async () => {
  const { clock, handler } = setUp();
  handler.post({ what: 'a' });
  handler.post({ what: 'b' }, 0);
  handler.post({ what: 'c' });
  const deliver = handler.onMessage.bind(handler);
  handler.onMessage = (message) => (message.what === 'a' && handler.post({ what: 'd' }), deliver(message));
  await clock.advance(0);
  expect(handler.seen.map(([what]) => what)).toEqual(['a', 'b', 'c', 'd']);
});
