import { MediaError } from '../../../src/foundation/errors.js';
import { pcmSampleBytes } from '../../../src/media/pcm-encoding.js';
import type { AudioCodecFactory } from '../soft-audio-decoder.js';

type SampleReader = (view: DataView, offset: number, littleEndian: boolean) => number;

const READERS: Readonly<Record<string, SampleReader>> = {
  u8: (view, offset) => (view.getUint8(offset) - 128) / 2 ** 7,
  s8: (view, offset) => view.getInt8(offset) / 2 ** 7,
  s16: (view, offset, littleEndian) => view.getInt16(offset, littleEndian) / 2 ** 15,
  s24: (view, offset, littleEndian) =>
    (view.getInt16(littleEndian ? offset + 1 : offset, littleEndian) * 256 +
      view.getUint8(littleEndian ? offset : offset + 2)) /
    2 ** 23,
  s32: (view, offset, littleEndian) => view.getInt32(offset, littleEndian) / 2 ** 31,
  s64: (view, offset, littleEndian) => Number(view.getBigInt64(offset, littleEndian)) / 2 ** 63,
  f32: (view, offset, littleEndian) => view.getFloat32(offset, littleEndian),
  f64: (view, offset, littleEndian) => view.getFloat64(offset, littleEndian),
};

/** Linear PCM of any width and byte order. */
export const rawCodec: AudioCodecFactory = ({ pcmEncoding }) => {
  const read = READERS[pcmEncoding?.replace(/[lb]e$/, '') ?? ''];
  if (!pcmEncoding || !read) throw new MediaError('unsupported', 'the format does not say how its samples are stored');
  const sampleBytes = pcmSampleBytes(pcmEncoding);
  const littleEndian = pcmEncoding.endsWith('le');
  return {
    sampleBytes,
    decode(input, output) {
      const view = new DataView(input.buffer, input.byteOffset, input.length);
      for (let index = 0; index < output.length; index++) output[index] = read(view, index * sampleBytes, littleEndian);
    },
  };
};
