import { latin1 } from '../../foundation/byte-reader.js';
import { FLAC_MARKER } from '../../media/codec-config/flac-blocks.js';
import { skipLeadingTags } from '../id3/tag-bounds.js';
import { CERTAIN_SCORE, type ContainerFormat } from '../media-extractor.js';
import { hasAdjoiningFrames } from './flac-signature.js';

/** Two header CRCs, a frame CRC and consecutive numbers are better evidence than any run of MPEG audio headers. */
const BARE_FRAMES_SCORE = 90;
const SNIFF_BYTES = 32 * 1024;

export const flacFormat: ContainerFormat = {
  async sniff(reader) {
    const start = await skipLeadingTags(reader);
    if (latin1(await reader.read(start, FLAC_MARKER.length)) === FLAC_MARKER) return CERTAIN_SCORE;
    return hasAdjoiningFrames(await reader.read(start, SNIFF_BYTES)) ? BARE_FRAMES_SCORE : 0;
  },
  open: async (context) => (await import('./flac-extractor.js')).openFlac(context),
};
