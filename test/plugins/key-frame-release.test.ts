import { availableParallelism } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { BufferFlag, MediaCodec, MediaExtractor } from '../../src/index.js';
import { PICTURE } from '../support/clips.js';
import { frameHashes } from '../support/decode.js';
import { md5 } from '../support/extractor-checks.js';
import { fixture } from '../support/fixtures.js';

const FRAME_US = 40_000;
/** It asks for a size, as a display does, but for the stream's own, so that pictures can be compared. */
const surface = { frameRequest: () => ({ size: { width: 160, height: 96 } }) };

const clip = (name, flags) => fixture(name, `${PICTURE} -t 3 -s 160x96 -c:v libx264 -g 25 -sc_threshold 0 ${flags}`);

/** A decoder that has shown the start of a clip, and has then been flushed and moved to the key frame at 1 s. */
async function afterSeek(path) {
  const extractor = await MediaExtractor.open(path);
  const codec = await MediaCodec.createDecoder(extractor.findTrack('video').format, { surface, prefer: 'ffmpeg' });
  onTestFinished(() => Promise.all([codec.release(), extractor.close()]));
  await codec.start();

  /** Gives `[frame number, hash]` of the first `frames` pictures for at most `packets` packets. */
  const decode = async (frames, packets = Infinity) => {
    const pictures = [];
    while (pictures.length < frames) {
      const index = packets > 0 ? await codec.dequeueInputBuffer(0) : undefined;
      if (index !== undefined) {
        const { data = [], timeUs = 0, isSync } = (await extractor.readSample()) ?? {};
        packets = data.length > 0 ? packets - 1 : 0;
        codec.getInputBuffer(index, data.length).set(data);
        const flags = data.length === 0 ? BufferFlag.END_OF_STREAM : isSync ? BufferFlag.SYNC_FRAME : 0;
        codec.queueInputBuffer(index, { sizeBytes: data.length, timeUs, flags });
      }
      const output = await codec.dequeueOutputBuffer(1000);
      if (output?.kind !== 'buffer') continue;
      pictures.push([(output.info.timeUs - extractor.startUs) / FRAME_US, md5(codec.getOutputBuffer(output.index))]);
      codec.releaseOutputBuffer(output.index);
    }
    return pictures;
  };
  await decode(1);
  await codec.flush();
  await extractor.seekTo(extractor.startUs + 25 * FRAME_US);
  return decode;
}

const fromOneSecond = (path) => [...frameHashes(path).entries()].slice(25);

test.each(['b.mp4', 'b.ts'])(
  'after a seek in %s, the key frame does not wait for the frames after it',
  async (name) => {
    const path = clip(name, '-bf 3');
    const decode = await afterSeek(path);
    // Each of ffmpeg's threads takes a packet. The reordering would need two more.
    const packets = Math.min(Math.max(availableParallelism(), 2), 16);
    expect(await decode(1, packets)).toEqual(fromOneSecond(path).slice(0, 1));
  },
);

test.each([
  ['a pyramid of B-frames', 'clip.mp4', '-bf 3 -x264-params b-adapt=0'],
  ['one B-frame', 'clip.mp4', '-bf 1 -x264-params b-adapt=0'],
  ['no B-frames', 'clip.mp4', '-profile:v baseline'],
  ['only key frames', 'clip.mp4', '-g 1'],
  ['open groups', 'clip.mp4', '-bf 3 -x264-params open-gop=1:b-adapt=0'],
  ['start codes', 'clip.ts', '-bf 3'],
  ['interlacing', 'clip.mp4', '-bf 3 -flags +ildct+ilme'],
  ['ten bits', 'clip.mkv', '-bf 3 -pix_fmt yuv420p10le'],
])("the pictures after a seek in a stream with %s are ffmpeg's, in order", async (_, name, flags) => {
  const path = clip(name, flags);
  const decode = await afterSeek(path);
  expect(await decode(50)).toEqual(fromOneSecond(path));
});
