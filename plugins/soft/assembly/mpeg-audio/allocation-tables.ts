import { Header } from './header';

/** The number of quantizer levels for each value of a subband's allocation field. */
export type Levels = StaticArray<i32>;

const ALL_WIDTHS: Levels = [0, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16_383, 32_767, 65_535];
// ISO 11172-3, tables B.2a and B.2b.
const HIGH_RATE_4_BITS: Levels = [0, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 65_535];
const HIGH_RATE_3_BITS: Levels = [0, 3, 5, 7, 9, 15, 31, 65_535];
const HIGH_RATE_2_BITS: Levels = [0, 3, 5, 65_535];
// Tables B.2c and B.2d.
const LOW_RATE_4_BITS: Levels = [0, 3, 5, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16_383, 32_767];
const LOW_RATE_3_BITS: Levels = [0, 3, 5, 9, 15, 31, 63, 127];
// ISO 13818-3, table B.1.
const MPEG_2_4_BITS: Levels = [0, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16_383];
const MPEG_2_2_BITS: Levels = [0, 3, 5, 9];
const UNUSED: Levels = [0];

export function levelsOf(header: Header, subband: i32): Levels {
  if (header.layer === 1) return ALL_WIDTHS;
  if (!header.isMpeg1) {
    return subband < 4 ? MPEG_2_4_BITS : subband < 11 ? LOW_RATE_3_BITS : subband < 30 ? MPEG_2_2_BITS : UNUSED;
  }
  if (isBelow(header, 52_000)) {
    if (subband >= (header.sampleRate === 32_000 ? 12 : 8)) return UNUSED;
    return subband < 2 ? LOW_RATE_4_BITS : LOW_RATE_3_BITS;
  }
  if (subband >= (isBelow(header, 88_000) || header.sampleRate === 48_000 ? 27 : 30)) return UNUSED;
  return subband < 3
    ? ALL_WIDTHS
    : subband < 11
      ? HIGH_RATE_4_BITS
      : subband < 23
        ? HIGH_RATE_3_BITS
        : HIGH_RATE_2_BITS;
}

/** The limits lie between the rates that a header can name, since a frame's size is rounded. Free format is above all. */
function isBelow(header: Header, channelBitRate: i32): bool {
  const sizeBits = 8 * header.sizeBytes;
  return sizeBits > 0 && sizeBits * header.sampleRate < channelBitRate * header.frames * header.channelCount;
}
