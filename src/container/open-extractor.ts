import type { DataSource } from '../datasource/data-source.js';
import { SourceReader } from '../datasource/source-reader.js';
import { MediaError } from '../foundation/errors.js';
import { CONTAINER_FORMATS } from './container-formats.js';
import { CERTAIN_SCORE, type ContainerFormat, type MediaExtractor } from './media-extractor.js';

export interface OpenExtractorOptions {
  readonly warn: (message: string) => void;
}

/** Opens a source with the extractor that its content calls for. */
export async function openExtractor(source: DataSource, options: OpenExtractorOptions): Promise<MediaExtractor> {
  const reader = new SourceReader(source);
  if ((await reader.read(0, 1)).length === 0) throw new MediaError('malformed', 'it is empty');
  const format = await sniff(reader);
  if (!format)
    throw new MediaError('unsupported', 'it is not audio or video that acodec reads (MP4, MOV, M4A, 3GP or WAV)');
  return format.open({ reader, warn: options.warn });
}

async function sniff(reader: SourceReader): Promise<ContainerFormat | undefined> {
  let best: ContainerFormat | undefined;
  let bestScore = 0;
  for (const format of CONTAINER_FORMATS) {
    const score = await format.sniff(reader);
    if (score > bestScore) [best, bestScore] = [format, score];
    if (score >= CERTAIN_SCORE) break;
  }
  return best;
}
