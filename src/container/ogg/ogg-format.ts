import { latin1 } from '../../foundation/byte-reader.js';
import { CERTAIN_SCORE, type ContainerFormat } from '../media-extractor.js';

export const oggFormat: ContainerFormat = {
  sniff: async (reader) => (latin1(await reader.read(0, 5)) === 'OggS\0' ? CERTAIN_SCORE : 0),
  open: async (context) => (await import('./ogg-extractor.js')).openOgg(context),
};
