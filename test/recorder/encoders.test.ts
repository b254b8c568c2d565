import { expect, test } from 'vitest';
import { AUDIO_CODECS, VIDEO_CODECS } from '../../src/cli/record/record-flags.js';
import { MediaCodec } from '../../src/codec/media-codec.js';
import { systemClock as clock } from '../../src/foundation/clock.js';
import { BufferFlag } from '../../src/omx/omx-component.js';
import { OMXMaster } from '../../src/omx/omx-master.js';
import { until } from '../support/acodec.js';

const START_US = 5_000_000;
const BUFFER_COUNT = 45;
const picture = (mime) => ({ kind: 'video', mime, width: 128, height: 96, frameRate: 30 });
const sound = (mime) => ({ kind: 'audio', mime, sampleRate: 48_000, channelCount: 1 });

/** Feeds 1.5 s, and ends the stream only once all but the last quarter of a second has come out. */
async function encode(name, format, timeOf, sizeBytes) {
  const codec = await MediaCodec.createByComponentName(`OMX.ffmpeg.${name}.encoder`, {
    clock,
    master: new OMXMaster(),
  });
  const [free, packets] = [[], []];
  codec.setCallback({
    onInputBufferAvailable: (index) => free.push(index),
    onOutputFormatChanged: () => {},
    onOutputBufferAvailable(index, info) {
      packets.push(info);
      codec.releaseOutputBuffer(index);
    },
    onError: (error) => expect.unreachable(error.message),
  });
  const queue = async (info) => {
    await until(() => free.length > 0);
    codec.getInputBuffer(free[0], info.sizeBytes).fill(0x30 + (packets.length % 9));
    codec.queueInputBuffer(free.shift(), info);
  };
  try {
    await codec.configureEncoder(format);
    await codec.start();
    for (let number = 0; number < BUFFER_COUNT; number++) await queue({ sizeBytes, timeUs: timeOf(number), flags: 0 });
    await until(() => packets.some(({ timeUs }) => timeUs >= timeOf(BUFFER_COUNT - 1) - 250_000));
    await queue({ sizeBytes: 0, timeUs: 0, flags: BufferFlag.END_OF_STREAM });
    await until(() => packets.at(-1).flags & BufferFlag.END_OF_STREAM);
    return packets.slice(0, -1);
  } finally {
    await codec.release();
  }
}

test.concurrent.each(Object.entries(VIDEO_CODECS))(
  '%s holds little back, keeps uneven times, and has a key frame each second',
  async (name, mime) => {
    const times = Array.from({ length: BUFFER_COUNT }, (_, number) => START_US + number * 33_333 + (number % 3) * 4001);
    const packets = await encode(name, picture(mime), (number) => times[number], 128 * 96 * 1.5);
    expect(packets.map(({ timeUs }) => timeUs).sort((a, b) => a - b)).toEqual(times);
    expect(packets.filter(({ flags }) => flags).map(({ timeUs }) => timeUs)).toEqual([times[0], times[30]]);
  },
);

test.concurrent.each([
  ['aac', 1024],
  ['opus', 312],
  ['vorbis', 128],
  ['flac', 0],
])('%s holds little back, and starts early by its delay of %i frames', async (name, delayFrames) => {
  const timeOf = (number) => START_US + Math.round((number * 1e6) / 30);
  const [first] = await encode(name, sound(AUDIO_CODECS[name]), timeOf, 1600 * 4);
  expect(((START_US - first.timeUs) * 48_000) / 1e6).toBeCloseTo(delayFrames, 0);
});
