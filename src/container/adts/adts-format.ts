import { sniffStream } from '../frames/find-stream.js';
import type { ContainerFormat } from '../media-extractor.js';
import { adtsSyntax } from './adts-syntax.js';

export const adtsFormat: ContainerFormat = {
  sniff: (reader) => sniffStream(reader, adtsSyntax),
  open: async (context) => (await import('../frames/tagged-stream.js')).openTaggedStream(context, 'adts', adtsSyntax),
};
