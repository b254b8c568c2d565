import { BitReader } from '../../foundation/bit-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { codesFromColorInfo } from '../color-codes.js';
import type { VideoFormat } from '../media-format.js';

const FRAME_MARKER = 2;
const SYNC_CODE = 0x49_83_42;
const RGB_COLOR_SPACE = 7;
/** H.273's matrix for each color_space of a frame header. */
const MATRIX_CODES = [2, 5, 1, 6, 7, 9, 2, 0];
const Chroma = { YUV420: 0, YUV422: 2, YUV444: 3 } as const;
const ASSUMED_FRAME_RATE = 30;
/** Each level with its most luma samples a second and a picture. */
const LEVELS = [
  [10, 829_440, 36_864],
  [11, 2_764_800, 73_728],
  [20, 4_608_000, 122_880],
  [21, 9_216_000, 245_760],
  [30, 20_736_000, 552_960],
  [31, 36_864_000, 983_040],
  [40, 83_558_400, 2_228_224],
  [41, 160_432_128, 2_228_224],
  [50, 311_951_360, 8_912_896],
  [51, 588_251_136, 8_912_896],
  [52, 1_176_502_272, 8_912_896],
  [60, 1_176_502_272, 35_651_584],
  [61, 2_353_004_544, 35_651_584],
  [62, Infinity, Infinity],
] as const;

/** What follows the version and flags in vpcC, from the uncompressed header of a key frame (VP9, 6.2). */
export function buildVp9Record(format: VideoFormat, keyFrame: Uint8Array): Uint8Array {
  const bits = new BitReader(keyFrame, 'the first VP9 frame');
  const marker = bits.bits(2);
  const profile = bits.bits(1) + 2 * bits.bits(1);
  if (profile === 3) bits.skip(1);
  // Neither a frame shown again nor one that depends on others; then whether it is shown, and error resilience.
  const isKey = bits.bits(4) >> 2 === 0;
  if (marker !== FRAME_MARKER || !isKey || bits.bits(24) !== SYNC_CODE) {
    throw new MediaError('malformed', 'the VP9 stream does not start with a key frame');
  }
  const depth = profile < 2 ? 8 : 10 + 2 * bits.bits(1);
  const colorSpace = bits.bits(3);
  const fullRange = colorSpace === RGB_COLOR_SPACE ? 1 : bits.bits(1);
  let chroma: number = Chroma.YUV420;
  if (profile % 2 === 1) chroma = colorSpace !== RGB_COLOR_SPACE && bits.flag() ? Chroma.YUV422 : Chroma.YUV444;
  const area = format.width * format.height;
  const rate = area * (format.frameRate ?? ASSUMED_FRAME_RATE);
  const [level] = LEVELS.find(([, maxRate, maxArea]) => rate <= maxRate && area <= maxArea)!;
  const codes = codesFromColorInfo(format.color);
  const matrix = format.color?.matrix ? codes.matrix : MATRIX_CODES[colorSpace]!;
  const sampling = (depth << 4) | (chroma << 1) | fullRange;
  return Uint8Array.of(profile, level, sampling, codes.primaries, codes.transfer, matrix, 0, 0);
}
