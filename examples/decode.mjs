// Decodes a file's first video track with Android's dequeue loop, and prints each picture's time and MD5.
//   node decode.mjs film.mp4
import { createHash } from 'node:crypto';
import { BufferFlag, MediaCodec, MediaExtractor } from 'acodec';

const TIMEOUT_US = 10_000;

const extractor = await MediaExtractor.open(process.argv[2]);
const track = extractor.findTrack('video');
if (!track) throw new Error('it has no video');
extractor.selectTracks([track.index]);

const codec = await MediaCodec.createDecoder(track.format);
await codec.start();

/** @type {readonly import('acodec').PlaneLayout[]} */
let planes = [];
let inputHasEnded = false;
let outputHasEnded = false;
while (!outputHasEnded) {
  const index = inputHasEnded ? undefined : await codec.dequeueInputBuffer(0);
  if (index !== undefined) {
    const sample = await extractor.readSample();
    if (sample) {
      const { data, timeUs, isSync } = sample;
      codec.getInputBuffer(index, data.length).set(data);
      codec.queueInputBuffer(index, { sizeBytes: data.length, timeUs, flags: isSync ? BufferFlag.SYNC_FRAME : 0 });
    } else {
      codec.queueInputBuffer(index, { sizeBytes: 0, timeUs: 0, flags: BufferFlag.END_OF_STREAM });
      inputHasEnded = true;
    }
  }

  // A decoder may want many packets before its first picture, so wait only when it has taken none.
  const output = await codec.dequeueOutputBuffer(index === undefined ? TIMEOUT_US : 0);
  if (output?.kind === 'formatChanged' && output.format.kind === 'picture') {
    planes = output.format.planes;
  } else if (output?.kind === 'buffer') {
    const { sizeBytes, timeUs, flags } = output.info;
    if (sizeBytes > 0) console.log(timeUs, hashPicture(codec.getOutputBuffer(output.index)));
    codec.releaseOutputBuffer(output.index);
    outputHasEnded = (flags & BufferFlag.END_OF_STREAM) !== 0;
  }
}
await codec.release();
await extractor.close();

/** @param {Uint8Array} data */
function hashPicture(data) {
  const hash = createHash('md5');
  for (const { offsetBytes, strideBytes, rowBytes, rows } of planes) {
    for (let row = 0; row < rows; row++)
      hash.update(data.subarray(offsetBytes + row * strideBytes).subarray(0, rowBytes));
  }
  return hash.digest('hex');
}
