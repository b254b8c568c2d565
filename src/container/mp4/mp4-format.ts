import { latin1 } from '../../foundation/byte-reader.js';
import { CERTAIN_SCORE, type ContainerFormat } from '../media-extractor.js';

/** QuickTime files older than ftyp begin with one of these. */
const OTHER_FIRST_BOXES = ['moov', 'mdat', 'free', 'wide', 'skip', 'pnot', 'styp', 'moof'];

/** MP4, MOV, M4A and 3GP. */
export const mp4Format: ContainerFormat = {
  async sniff(reader) {
    const type = latin1(await reader.read(4, 4));
    if (type === 'ftyp') return CERTAIN_SCORE;
    return OTHER_FIRST_BOXES.includes(type) ? CERTAIN_SCORE / 2 : 0;
  },
  open: async (context) => (await import('./open-mp4.js')).openMp4(context),
};
