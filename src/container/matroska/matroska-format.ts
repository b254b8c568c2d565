import { latin1 } from '../../foundation/byte-reader.js';
import { CERTAIN_SCORE, type ContainerFormat } from '../media-extractor.js';

const EBML_SIGNATURE = '\x1a\x45\xdf\xa3';

export const matroskaFormat: ContainerFormat = {
  sniff: async (reader) => (latin1(await reader.read(0, 4)) === EBML_SIGNATURE ? CERTAIN_SCORE : 0),
  open: async (context) => (await import('./matroska-extractor.js')).openMatroska(context),
};
