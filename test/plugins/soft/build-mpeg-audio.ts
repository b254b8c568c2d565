import { parseMpegAudioHeader } from '../../../src/media/codec-config/mpeg-audio.js';
import { field, repeat, toBytes } from './bit-text.js';

const sizeOf = (header) => parseMpegAudioHeader(toBytes(header)).sizeBytes;
const frameOf = (header, body) => toBytes((header + body).padEnd(8 * sizeOf(header), '0'));

/** Joint stereo at 448 kb/s and 32 kHz, with random content. */
export function layer1Frame(below) {
  const extension = below(4);
  const bound = 4 * (extension + 1);
  const widths = Array.from({ length: 32 + bound }, () => [0, 2, 3, 5, 11][below(5)]);
  const scaled = [...widths, ...widths.slice(2 * bound)].filter(Boolean);
  const body = [
    ...widths.map((width) => field(Math.max(0, width - 1), 4)),
    ...scaled.map(() => field(15 + below(20), 6)),
    repeat(12, () => widths.map((width) => field(width && below(2 ** width - 1), width)).join('')),
  ];
  return frameOf(`1111111111111111${'1110'}${'1000'}01${field(extension, 2)}0000`, body.join(''));
}

/** Long, start, short, short and stop, as an encoder would follow them. */
const BLOCK_TYPES = [0, 1, 2, 2, 3];

/**
 * Joint stereo at 44.1 or 22.05 kHz with what LAME never writes: intensity stereo, mixed blocks and window gains.
 * The right channel's lines end early, so that there are bands for intensity.
 */
export function layer3Frame(below, number, { isMpeg1, isMixed }) {
  const tools = 1 + below(3);
  const parts = [];
  for (let granule = 0; granule < (isMpeg1 ? 2 : 1); granule++) {
    const type = BLOCK_TYPES[((isMpeg1 ? 2 : 1) * number + granule) % BLOCK_TYPES.length];
    for (const isRight of [false, true]) {
      const mixed = isMixed && type === 2;
      const bands = type !== 2 ? 21 : !mixed ? 36 : isMpeg1 ? 35 : 33;
      // Each of these gives every band three bits. In MPEG-2, ffmpeg does not take 7 for the illegal position that it is.
      const compress = isMpeg1 ? 13 : isRight && tools & 1 ? 2 * (3 * 36 + 3 * 6 + 3) + below(2) : (18 << 4) + 15;
      const [pairs, quads] = isRight ? [10 + below(30), below(8)] : [200, 40];
      const data = [
        repeat(bands, () => field(below(isMpeg1 ? 8 : 7), 3)),
        repeat(pairs, () => ['1', `001${below(2)}`, `01${below(2)}`, `000${field(below(4), 2)}`][below(4)]),
        repeat(quads, () => ['1111', `1011${below(2)}`, `0110${field(below(4), 2)}`][below(3)]),
      ].join('');
      const tables = repeat(type === 0 ? 3 : 2, () => field(1, 5));
      const blocks =
        type === 0
          ? `0${tables}${field(below(64), 7)}`
          : `1${field(type, 2)}${+mixed}${tables}${field(type === 2 ? below(512) : 0, 9)}`;
      const sizes = field(data.length, 12) + field(pairs, 9) + field(190, 8) + field(compress, isMpeg1 ? 4 : 9);
      parts.push({ data, side: `${sizes}${blocks}${isMpeg1 ? below(2) : ''}${below(2)}1` });
    }
  }
  const header = `111111111111${+isMpeg1}011${'1110'}000001${field(tools, 2)}0000`;
  const body = [field(0, isMpeg1 ? 20 : 10), ...parts.map(({ side }) => side), ...parts.map(({ data }) => data)];
  return frameOf(header, body.join(''));
}
