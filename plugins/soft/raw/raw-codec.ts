import { MediaError } from '../../../src/foundation/errors.js';
import { pcmSampleBytes } from '../../../src/media/pcm-encoding.js';
import type { AudioCodecFactory } from '../audio-codec.js';
import { sampleCodec } from '../sample-codec.js';

type SampleReader = (view: DataView, offset: number, littleEndian: boolean) => number;

/** The top 32 bits, and the bytes below them as a fraction. */
const wideReader =
  (sampleBytes: number): SampleReader =>
  (view, offset, littleEndian) => {
    let fraction = 0;
    for (let index = 0; index < sampleBytes - 4; index++)
      fraction = (fraction + view.getUint8(offset + (littleEndian ? index : sampleBytes - 1 - index))) / 256;
    return (view.getInt32(littleEndian ? offset + sampleBytes - 4 : offset, littleEndian) + fraction) / 2 ** 31;
  };

const READERS: Readonly<Record<string, SampleReader>> = {
  u8: (view, offset) => (view.getUint8(offset) - 128) / 2 ** 7,
  s8: (view, offset) => view.getInt8(offset) / 2 ** 7,
  s16: (view, offset, littleEndian) => view.getInt16(offset, littleEndian) / 2 ** 15,
  s24: (view, offset, littleEndian) =>
    (view.getInt16(littleEndian ? offset + 1 : offset, littleEndian) * 256 +
      view.getUint8(littleEndian ? offset : offset + 2)) /
    2 ** 23,
  s32: (view, offset, littleEndian) => view.getInt32(offset, littleEndian) / 2 ** 31,
  s40: wideReader(5),
  s48: wideReader(6),
  s56: wideReader(7),
  s64: wideReader(8),
  f32: (view, offset, littleEndian) => view.getFloat32(offset, littleEndian),
  f64: (view, offset, littleEndian) => view.getFloat64(offset, littleEndian),
};

/** Linear PCM of any width and byte order. */
export const rawCodec: AudioCodecFactory = (format) => {
  const { pcmEncoding } = format;
  const read = READERS[pcmEncoding?.replace(/[lb]e$/, '') ?? ''];
  if (!pcmEncoding || !read) throw new MediaError('unsupported', 'the format does not say how its samples are stored');
  const sampleBytes = pcmSampleBytes(pcmEncoding);
  const littleEndian = pcmEncoding.endsWith('le');
  // Packets come in the same few buffers again and again.
  const views = new WeakMap<Uint8Array, DataView>();
  return sampleCodec(format, sampleBytes, (input, output, count) => {
    const view = views.get(input) ?? new DataView(input.buffer, input.byteOffset, input.length);
    views.set(input, view);
    for (let index = 0; index < count; index++) output[index] = read(view, index * sampleBytes, littleEndian);
  });
};
