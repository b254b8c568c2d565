import { crc16 } from '../../../src/media/codec-config/flac-crc.js';
import { buildFlacStreamInfo, FlacStereo, writeFlacFrameHeader } from '../../../src/media/codec-config/flac.js';
import { field, repeat, toBytes } from './bit-text.js';

const STEREO = { sampleRate: 8000, channelCount: 2 };
const INDEPENDENT_PAIR = 1;

const signed = (value, width) => field(value < 0 ? value + 2 ** width : value, width);
const verbatim = (values, width) => `00000010${repeat(values.length, (index) => signed(values[index], width))}`;
/** The fixed predictor of order 1, and one escaped partition of five-bit residuals. */
const predicted = (values, width) =>
  `00010010${signed(values[0], width)}000000111100101` +
  repeat(values.length - 1, (index) => signed(values[index + 1] - values[index], 5));

export const flacFormat = (bitsPerSample) => ({
  ...STEREO,
  codecConfig: buildFlacStreamInfo({ ...STEREO, bitsPerSample }),
});

function frameOf(header, subframes) {
  const room = Buffer.alloc(16);
  const headerBytes = writeFlacFrameHeader(room, { ...STEREO, ...header, isVariable: false, number: 0 });
  const body = Buffer.concat([room.subarray(0, headerBytes), toBytes(subframes)]);
  return Buffer.concat([body, toBytes(field(crc16(body, 0, body.length), 16))]);
}

/** The same samples as a frame in each stereo coding, both verbatim and predicted. */
export function stereoFrames(left, right, depth) {
  const side = left.map((value, index) => value - right[index]);
  const mid = left.map((value, index) => Math.floor((value + right[index]) / 2));
  return [verbatim, predicted].flatMap((subframe) =>
    [
      [INDEPENDENT_PAIR, subframe(left, depth) + subframe(right, depth)],
      [FlacStereo.LEFT_SIDE, subframe(left, depth) + subframe(side, depth + 1)],
      [FlacStereo.SIDE_RIGHT, subframe(side, depth + 1) + subframe(right, depth)],
      [FlacStereo.MID_SIDE, subframe(mid, depth) + subframe(side, depth + 1)],
    ].map(([assignment, subframes]) =>
      frameOf({ assignment, bitsPerSample: depth, blockFrames: left.length }, subframes),
    ),
  );
}
