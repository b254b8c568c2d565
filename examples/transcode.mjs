// Turns a file's video into H.264 in MP4: MediaExtractor > decoder > Surface > encoder > MPEG4Writer.
//   node transcode.mjs in.webm out.mp4
import { BufferFlag, MediaCodec, MediaExtractor, Mime, MPEG4Writer } from 'acodec';

/** @import { MediaWriter, Surface, VideoFrame } from 'acodec' */

const FOREVER = -1;
const [input, output] = process.argv.slice(2);

const extractor = await MediaExtractor.open(input);
const track = extractor.findTrack('video');
if (!track) throw new Error(`${input} has no video`);
extractor.selectTracks([track.index]);
const { width, height, frameRate, pixelAspect, orientation, color } = track.format;

/** @type {Surface} The decoder renders into the encoder, as into Android's input surface. */
const encoderInput = {
  name: 'encoder',
  frameRequest: () => ({ pixelFormats: ['yuv420p'] }),
  queueFrame: (frame) => queue(encoder, packPicture(frame), frame.timeUs, 0).then(() => 'shown'),
  close: () => queue(encoder, new Uint8Array(0), 0, BufferFlag.END_OF_STREAM),
};
const decoder = await MediaCodec.createDecoder(track.format, { surface: encoderInput });
const picture = { width, height, frameRate, pixelAspect, orientation, color };
const encoder = await MediaCodec.createEncoder({ kind: 'video', mime: Mime.H264, ...picture });
try {
  await Promise.all([decoder.start(), encoder.start()]);
  await Promise.all([feedDecoder(), drainDecoder(), drainEncoder()]);
} finally {
  await Promise.all([decoder.release(), encoder.release(), extractor.close()]);
}

async function feedDecoder() {
  for await (const { data, timeUs, isSync } of extractor)
    await queue(decoder, data, timeUs, isSync ? BufferFlag.SYNC_FRAME : 0);
  await queue(decoder, new Uint8Array(0), 0, BufferFlag.END_OF_STREAM);
}

async function drainDecoder() {
  for await (const next of outputsOf(decoder)) if (next.kind === 'buffer') await decoder.renderOutputBuffer(next.index);
  await encoderInput.close();
}

async function drainEncoder() {
  /** @type {MediaWriter | undefined} */
  let writer;
  for await (const next of outputsOf(encoder)) {
    if (next.kind === 'buffer') {
      const { timeUs, flags } = next.info;
      const isSync = (flags & BufferFlag.SYNC_FRAME) !== 0;
      await writer?.writeSample(0, { data: encoder.getOutputBuffer(next.index), timeUs, isSync });
      encoder.releaseOutputBuffer(next.index);
    } else if (next.format.kind === 'encoded') {
      // Only the announced format has the codec's configuration.
      writer = await MPEG4Writer.create(output, [next.format.track]);
    }
  }
  console.log(await writer?.finish());
}

/** @type {(codec: MediaCodec, data: Uint8Array, timeUs: number, flags: number) => Promise<void>} */
async function queue(codec, data, timeUs, flags) {
  const index = await codec.dequeueInputBuffer(FOREVER);
  if (index === undefined) throw new Error(`${codec.name} was stopped`);
  codec.getInputBuffer(index, data.length).set(data);
  codec.queueInputBuffer(index, { sizeBytes: data.length, timeUs, flags });
}

/** @param {MediaCodec} codec */
async function* outputsOf(codec) {
  for (let next; (next = await codec.dequeueOutputBuffer(FOREVER));) {
    yield next;
    if (next.kind === 'buffer' && next.info.flags & BufferFlag.END_OF_STREAM) return;
  }
}

/** @param {VideoFrame} frame A decoder's rows may be padded, and an encoder's may not. */
function packPicture({ format, data }) {
  if (format.pixelFormat !== 'yuv420p' || format.width !== width || format.height !== height) {
    throw new Error(`cannot encode ${format.width}x${format.height} ${format.pixelFormat}`);
  }
  const rows = format.planes.flatMap(({ offsetBytes, strideBytes, rowBytes, rows }) =>
    Array.from({ length: rows }, (_, row) => data.subarray(offsetBytes + row * strideBytes).subarray(0, rowBytes)),
  );
  return Buffer.concat(rows);
}
