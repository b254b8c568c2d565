import type { AudioFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { openFramedStream } from '../frames/framed-extractor.js';
import type { ExtractorContext, MediaExtractor, MediaMetadata } from '../media-extractor.js';
import { mpegAudioSyntax } from '../mp3/mpeg-audio-syntax.js';
import { findDisguisedBitstream } from './disguised-bitstream.js';
import { readFmtChunk } from './fmt-chunk.js';
import { ChunkReader, type Chunk } from './wav-chunks.js';
import { WavExtractor } from './wav-extractor.js';
import { WavTags } from './wav-tags.js';

/** A WAVEFORMATEX and the most that its `cbSize` can add. */
const MAX_FMT_BYTES = 18 + 0xffff;

export async function openWav(context: ExtractorContext): Promise<MediaExtractor> {
  const { reader } = context;
  const chunks = await ChunkReader.open(reader);
  const tags = new WavTags(reader, chunks.littleEndian);
  let format: AudioFormat | undefined;
  let data: Chunk | undefined;
  let statedFrames: number | undefined;
  while (!format || !data) {
    const chunk = await chunks.next();
    if (!chunk) throw chunks.missingChunkError(data ? 'fmt ' : 'data');
    const { id, position, sizeBytes } = chunk;
    if (id === 'fmt ') {
      format ??= readFmtChunk(await chunks.fields(position, Math.min(sizeBytes, MAX_FMT_BYTES)), chunks.littleEndian);
    } else if (id === 'fact' && sizeBytes >= 4) {
      statedFrames = (await chunks.fields(position, 4)).u32();
    } else if (id === 'data') {
      data ??= chunk;
      if (!format && !reader.source.seekable) await reader.source.keepEverything?.();
    } else {
      await tags.add(chunk);
    }
  }

  const readMetadata = async (): Promise<MediaMetadata> => {
    for (let chunk; reader.source.seekable && (chunk = await chunks.next());) await tags.add(chunk);
    return tags.metadata;
  };
  if (format.blockAlignBytes === undefined) {
    const [start, end] = [data.position, data.position + data.sizeBytes];
    return openFramedStream(context, { container: 'wav', syntax: mpegAudioSyntax, start, end, readMetadata });
  }
  const codecName = await findDisguisedBitstream(reader, format, data);
  if (codecName) format = { ...format, mime: Mime.AUDIO_UNKNOWN, codecName, pcmEncoding: undefined };
  return new WavExtractor(context, format, data, statedFrames, readMetadata);
}
