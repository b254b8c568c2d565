import type { SourceReader } from '../../datasource/source-reader.js';
import type { AudioFormat } from '../../media/media-format.js';
import type { Chunk } from './wav-chunks.js';

const SEARCH_BYTES = 64 * 1024;
/** Leaves room for three frames of AC-3, and costs a live stream little time. */
const PIPED_SEARCH_BYTES = 24 * 1024;
const MIN_SAMPLE_RATE = 32_000;
const SYNC_WORDS = [
  ['DTS', 'ff1f00e8'],
  ['DTS', '1fffe800'],
  ['DTS', 'fe7f0180'],
  ['DTS', '7ffe8001'],
  ['IEC 61937', '72f81f4e'],
] as const;

/** Names the surround stream that poses as 16-bit stereo to get through a CD player or S/PDIF. As PCM it is loud noise. */
export async function findDisguisedBitstream(
  reader: SourceReader,
  { pcmEncoding, channelCount, sampleRate }: AudioFormat,
  { position, sizeBytes }: Chunk,
): Promise<string | undefined> {
  if (pcmEncoding !== 's16le' || channelCount !== 2 || sampleRate < MIN_SAMPLE_RATE) return undefined;
  const length = Math.min(sizeBytes, reader.source.seekable ? SEARCH_BYTES : PIPED_SEARCH_BYTES);
  const data = Buffer.from(await reader.read(position, length));
  const recurs = (syncWord: string): boolean => {
    const first = data.indexOf(syncWord, 0, 'hex');
    const second = data.indexOf(syncWord, first + 1, 'hex');
    return first % 2 === 0 && second > 0 && data.indexOf(syncWord, second + 1, 'hex') === 2 * second - first;
  };
  return SYNC_WORDS.find(([, syncWord]) => recurs(syncWord))?.[0];
}
