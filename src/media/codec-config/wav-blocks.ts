import type { AudioFormat } from '../media-format.js';
import { Mime } from '../mime.js';

export const Gsm = { BLOCK_BYTES: 65, BLOCK_FRAMES: 320 } as const;
/** For each channel. The header of a block holds its first frames. */
export const Ima = { HEADER_BYTES: 4, HEADER_FRAMES: 1, WORD_BYTES: 4, MIN_BITS: 2, MAX_BITS: 5 } as const;
export const Ms = { HEADER_BYTES: 7, HEADER_FRAMES: 2, BITS: 4 } as const;

/** How many audio frames one block of a format with `blockAlignBytes` decodes to, if it has `sizeBytes`. */
export function framesInBlock(
  { mime, channelCount, blockAlignBytes, codedBits = 0 }: AudioFormat,
  sizeBytes: number,
): number {
  const channelBytes = sizeBytes / channelCount;
  if (mime === Mime.ADPCM_MS)
    return channelBytes < Ms.HEADER_BYTES ? 0 : Ms.HEADER_FRAMES + Math.floor((channelBytes - Ms.HEADER_BYTES) * 2);
  if (mime === Mime.ADPCM_IMA) {
    // The channels take turns in words, and a group of words ends on a whole sample.
    const groupBytes = Ima.WORD_BYTES * (codedBits % 2 === 0 ? 1 : codedBits);
    const groups = Math.floor((channelBytes - Ima.HEADER_BYTES) / groupBytes);
    return groups < 0 ? 0 : Ima.HEADER_FRAMES + (groups * groupBytes * 8) / codedBits;
  }
  if (sizeBytes !== blockAlignBytes) return 0;
  return mime === Mime.GSM ? Gsm.BLOCK_FRAMES : 1;
}
