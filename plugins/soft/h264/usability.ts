// E.1.1: the video usability information.
import { colorInfoFromCodes } from '../../../src/media/color-codes.js';
import type { ColorInfo } from '../../../src/media/media-format.js';
import { isDamage } from '../refusals.js';
import { MAX_STORED_FRAMES } from './limits.js';
import type { SyntaxReader } from './syntax-reader.js';

export interface Usability {
  pixelAspect?: number;
  color?: ColorInfo;
  /** max_num_reorder_frames */
  reorderFrames?: number;
}

/** Table E-1, from aspect_ratio_idc 1 on. */
const ASPECT_WIDTHS = [1, 12, 10, 16, 40, 24, 20, 32, 80, 18, 15, 64, 160, 4, 3, 2];
const ASPECT_HEIGHTS = [1, 11, 11, 11, 33, 11, 11, 11, 33, 11, 11, 33, 99, 3, 2, 1];
const EXTENDED_ASPECT = 255;

function readPixelAspect(reader: SyntaxReader): number | undefined {
  const code = reader.bits(8);
  const [width, height] =
    code === EXTENDED_ASPECT ? [reader.bits(16), reader.bits(16)] : [ASPECT_WIDTHS[code - 1], ASPECT_HEIGHTS[code - 1]];
  return width && height ? width / height : undefined;
}

function readColor(reader: SyntaxReader): ColorInfo {
  reader.skip(3); // video_format
  const fullRange = reader.flag();
  if (!reader.flag()) return colorInfoFromCodes({ fullRange });
  return colorInfoFromCodes({ fullRange, primaries: reader.bits(8), transfer: reader.bits(8), matrix: reader.bits(8) });
}

function skipCodes(reader: SyntaxReader, count: number): void {
  for (let index = 0; index < count; index++) reader.unsigned();
}

/** E.1.2, with the flag before it. True if they are present. */
function skipHrdParameters(reader: SyntaxReader): boolean {
  if (!reader.flag()) return false;
  const scheduleCount = reader.unsigned(31) + 1;
  reader.skip(8);
  for (let index = 0; index < scheduleCount; index++) {
    skipCodes(reader, 2);
    reader.skip(1);
  }
  reader.skip(20);
  return true;
}

/** Some encoders cut it short. Pictures decode without it, so this gives whatever could be read. */
export function readUsability(reader: SyntaxReader): Usability {
  const usability: Usability = {};
  try {
    if (reader.flag()) usability.pixelAspect = readPixelAspect(reader);
    if (reader.flag()) reader.skip(1); // overscan
    if (reader.flag()) usability.color = readColor(reader);
    if (reader.flag()) skipCodes(reader, 2); // chroma location
    if (reader.flag()) reader.skip(65); // timing
    const hasHrd = [skipHrdParameters(reader), skipHrdParameters(reader)].includes(true);
    reader.skip(hasHrd ? 2 : 1); // low_delay_hrd_flag, pic_struct_present_flag
    if (!reader.flag()) return usability;
    reader.skip(1); // The bitstream restrictions that come first are on vectors and sizes.
    skipCodes(reader, 4);
    usability.reorderFrames = reader.unsigned(MAX_STORED_FRAMES);
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  return usability;
}
