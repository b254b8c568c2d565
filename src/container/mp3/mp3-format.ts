import { sniffStream } from '../frames/find-stream.js';
import type { ContainerFormat } from '../media-extractor.js';
import { readItunesSummary } from './encoder-summary.js';
import { mpegAudioSyntax } from './mpeg-audio-syntax.js';

export const mp3Format: ContainerFormat = {
  sniff: (reader) => sniffStream(reader, mpegAudioSyntax),
  open: async (context) =>
    (await import('../frames/tagged-stream.js')).openTaggedStream(context, 'mp3', mpegAudioSyntax, readItunesSummary),
};
