import { expect, test } from 'vitest';
import { CodecModule } from '../../../plugins/soft/codec-module.js';
import { SoftAudioDecoder } from '../../../plugins/soft/soft-audio-decoder.js';
import { ALooper } from '../../../src/foundation/looper.js';
import { BufferFlag, PORTS } from '../../../src/omx/omx-component.js';
import { VirtualClock } from '../../support/virtual-clock.js';

const FORMAT = { kind: 'pcm', sampleRate: 1000, channelCount: 1 };

/** Each packet is a time in ms and a count of frames, all of which decode to that count. A count of 0 traps. */
async function run(packets) {
  const module = new CodecModule();
  const codec = {
    decode({ data: [frames] }, output) {
      if (frames === 0) module.calls.aacReadSingle(2 ** 28);
      output.reserve(FORMAT, frames).fill(frames);
    },
    conceal: (output) => output.reserve(FORMAT, 2).fill(0),
  };
  const clock = new VirtualClock();
  const outputs = [];
  const observer = {
    onEvent: () => undefined,
    onEmptyBufferDone: () => undefined,
    onFillBufferDone: ({ data, sizeBytes, timeUs }) =>
      outputs.push([timeUs / 1000, [...new Float32Array(data.buffer, 0, sizeBytes / 4)]]),
  };
  const decoder = new SoftAudioDecoder({ name: 'test', looper: new ALooper(clock), observer }, () => codec, 'test');
  await clock.wait(decoder.configure({ format: { ...FORMAT, kind: 'audio' } }));
  decoder.sendCommand({ type: 'stateSet', state: 'Idle' });
  const [inputs, empties] = PORTS.map((port) =>
    Array.from({ length: decoder.portDefinition(port).bufferCount }, (_, id) => {
      const buffer = { id, data: new Uint8Array(4), sizeBytes: 0, timeUs: 0, flags: 0 };
      decoder.useBuffer(port, buffer);
      return buffer;
    }),
  );
  decoder.sendCommand({ type: 'stateSet', state: 'Executing' });
  for (const buffer of empties) decoder.fillThisBuffer(buffer);
  packets.forEach(([timeMs, frames], index) => {
    const flags = index === packets.length - 1 ? BufferFlag.END_OF_STREAM : 0;
    decoder.emptyThisBuffer(
      Object.assign(inputs[index], { data: Uint8Array.of(frames), sizeBytes: 1, timeUs: 1000 * timeMs, flags }),
    );
  });
  await clock.advance(0);
  return { outputs, concealed: decoder.concealedPackets };
}

test('a packet that traps is concealed and counted, and the next one plays', async () => {
  // prettier-ignore
  expect(await run([[0, 2], [2, 0], [4, 1]])).toEqual({ outputs: [[0, [2, 2, 0, 0, 1]]], concealed: 1 });
});

test('a batch ends at a gap, when it is full, and before a packet that does not fit', async () => {
  // prettier-ignore
  const { outputs } = await run([[0, 2], [5, 100], [105, 100], [205, 1], [206, 250]]);
  expect(outputs.map(([timeMs, samples]) => `${samples.length} at ${timeMs}`)).toEqual([
    '2 at 0',
    '200 at 5',
    '1 at 205',
    '250 at 206',
  ]);
});
