import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BufferLedger } from '../../src/codec/acodec/buffer-ledger.js';
import { MediaCodec } from '../../src/codec/media-codec.js';
import { systemClock } from '../../src/foundation/clock.js';
import { BufferFlag } from '../../src/omx/omx-component.js';
import { recordingSurface, virtualPipeline } from '../support/virtual-pipeline.js';

const VIDEO = { kind: 'video', mime: 'video/avc', width: 1, height: 1, codecConfig: Uint8Array.of(1) };

async function started(behaviour, { callback, withSurface = true } = {}) {
  const pipeline = virtualPipeline([behaviour]);
  const { clock } = pipeline;
  const surface = recordingSurface(clock, 5000);
  const codec = await clock.wait(MediaCodec.createByComponentName('test.0', pipeline.environment));
  if (callback) codec.setCallback(callback);
  await clock.wait(codec.configure(VIDEO, withSurface ? surface : undefined));
  await clock.wait(codec.start());
  const send = async (timeUs, flags = 0) => {
    const index = await clock.wait(codec.dequeueInputBuffer(-1));
    codec.queueInputBuffer(index, { sizeBytes: flags ? 0 : 1, timeUs, flags });
  };
  return { ...pipeline, codec, surface, send, receive: () => clock.wait(codec.dequeueOutputBuffer(1000)) };
}

test('the dequeue loop sees each format before its buffers, and passes through every state', async () => {
  const { clock, codec, audit, send, receive } = await started({ resizeEvery: 2 });
  const seen = [];
  for (const timeUs of [10, 20, 30, undefined]) {
    await send(timeUs ?? 0, timeUs ? 0 : BufferFlag.END_OF_STREAM);
    for (let output; (output = await receive());) {
      seen.push(output.format ? `width ${output.format.width}` : output.info.timeUs || 'end');
      if (output.kind === 'buffer') codec.releaseOutputBuffer(output.index);
    }
  }
  expect(seen).toEqual(['width 1', 10, 20, 'width 2', 30, 'end']);
  await clock.wait(codec.flush());
  expect(codec.state).toBe('STARTED');
  await clock.wait(codec.stop());
  expect(codec.state).toBe('INITIALIZED');
  await clock.wait(codec.release());
  expect(new Set(audit.states.filter((state) => state.startsWith('ACodec'))).size).toBe(9);
  expect(audit.owners.size).toBe(0);
});

test('in callback mode a flush ends in FLUSHED, and buffers flow again only after start', async () => {
  const offered = [];
  const { clock, codec } = await started({}, { callback: { onInputBufferAvailable: (index) => offered.push(index) } });
  await clock.wait(codec.flush());
  const [stale] = offered.splice(0);
  await clock.advance(1000);
  expect([codec.state, offered]).toEqual(['FLUSHED', []]);
  expect(() => codec.getInputBuffer(stale)).toThrow('not owned by the client');
  await expect(codec.dequeueInputBuffer(0)).rejects.toThrow('cannot dequeue');
  await codec.start();
  await clock.advance(1000);
  expect(offered).toHaveLength(4);
});

test('the Surface can be swapped while running, but not added', async () => {
  const { clock, codec, surface, send, receive } = await started({});
  const other = recordingSurface(clock);
  await send(1);
  await send(2);
  await receive();
  await clock.wait(codec.renderOutputBuffer((await receive()).index));
  codec.setOutputSurface(other);
  const { index } = await receive();
  await clock.wait(codec.renderOutputBuffer(index));
  expect([surface, other].map(({ frames }) => frames.map((frame) => frame.timeUs))).toEqual([[1], [2]]);
  expect(() => codec.releaseOutputBuffer(index)).toThrow('not owned by the client');
  const bare = await started({}, { withSurface: false });
  expect(() => bare.codec.setOutputSurface(other)).toThrow('no Surface');
});

test('a component that ignores a flush fails within 3 s, and can still be released', async () => {
  const { clock, codec, audit } = await started({ ignoreCommand: 'flush' });
  await expect(clock.wait(codec.flush())).rejects.toThrow(
    'test.0 stalled in Flushing: the component does not complete the flush',
  );
  expect(clock.nowUs()).toBe(2_250_000);
  await clock.wait(codec.release());
  expect([codec.state, audit.owners.size]).toEqual(['UNINITIALIZED', 0]);
});

test('an illegal hand-over is an error', () => {
  const ledger = new BufferLedger(systemClock, 'codec', undefined);
  const buffer = ledger.allocate('input', 1);
  expect(() => ledger.handOver('input', buffer, 'COMPONENT', 'US')).toThrow('its owner is US');
  expect(() => ledger.handOver('input', buffer, 'US', 'NATIVE_WINDOW')).toThrow('cannot go from US to NATIVE_WINDOW');
});

test('any overlap of flush, stop and release ends, with every buffer accounted for', async () => {
  const step = fc.tuple(
    fc.constantFrom('feed', 'feed', 'render', 'flush', 'stop', 'configure', 'start'),
    fc.option(fc.nat(9000)),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
      const [inputs, outputs, errors] = [[], [], []];
      const { clock, codec, audit, surface } = await started(
        { frameUs: 1000, resizeEvery: 3 },
        {
          callback: {
            onInputBufferAvailable: (index) => inputs.push(index),
            onOutputBufferAvailable: (index) => outputs.push(index),
            onOutputFormatChanged() {},
            onError: (error) => errors.push(error),
          },
        },
      );
      const actions = {
        feed: () =>
          inputs.splice(0).forEach((index) => codec.queueInputBuffer(index, { sizeBytes: 1, timeUs: 0, flags: 0 })),
        render: () => outputs.length > 0 && codec.renderOutputBuffer(outputs.shift()),
        configure: () => codec.configure(VIDEO, surface),
      };
      const calls = [];
      for (const [name, waitUs] of steps) {
        if (name === 'flush' || name === 'stop') inputs.length = outputs.length = 0;
        calls.push(
          Promise.resolve(actions[name] ? actions[name]() : codec[name]()).catch(
            (error) => error.kind === 'invalid-operation' || errors.push(error),
          ),
        );
        if (waitUs !== null) await clock.advance(waitUs);
      }
      await clock.wait(Promise.all([codec.release(), ...calls]), 1_000_000);
      expect([errors, audit.faults, audit.owners.size]).toEqual([[], [], 0]);
    }),
    { seed: 2, numRuns: 200 },
  );
});
