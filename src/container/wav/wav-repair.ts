import type { SourceReader } from '../../datasource/source-reader.js';
import { MAX_U32, zeros } from '../../foundation/byte-parts.js';
import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import { Mime } from '../../media/mime.js';
import { NOTHING_TO_KEEP, type RepairPlan } from '../repair-plan.js';
import { readFmtChunk } from './fmt-chunk.js';
import { CHUNK_HEADER_BYTES, ChunkReader } from './wav-chunks.js';
import { buildChunk, buildWavHeader } from './wav-header.js';

const RIFF_SIZE_POSITION = 4;
const SIZE_FIELD_BYTES = 4;
const MAX_HEADER_BYTES = 1024 * 1024;
/** Sizes, and padding. */
const REBUILT_CHUNKS = ['ds64', 'fact', 'JUNK'];
const REPAIRED_TYPES: readonly string[] = [Mime.PCM, Mime.G711_ALAW, Mime.G711_MLAW];

/** The copy has the original's chunks and whole frames, under the right sizes. */
export async function planWavRepair(reader: SourceReader, sizeBytes: number): Promise<RepairPlan | undefined> {
  const { chunks, dataStart, statedBytes, riffBytes } = await readHeader(reader);
  const statedEnd = dataStart + statedBytes;
  const paddedEnd = statedEnd + (statedBytes % 2);
  const chunksFollow = statedBytes > 0 && CHUNK_HEADER_BYTES + riffBytes > paddedEnd;
  if (statedEnd <= sizeBytes && (chunksFollow || !(await soundFollows(reader, paddedEnd, sizeBytes)))) return undefined;
  const fmt = chunks.find(({ id }) => id === 'fmt ');
  if (!fmt) throw new MediaError('malformed', 'it has no format chunk before its sound');
  const format = readFmtChunk(new ByteReader(fmt.body, 'its header', true), true);
  if (!REPAIRED_TYPES.includes(format.mime))
    throw new MediaError('unsupported', 'only WAV with PCM or G.711 is repaired');
  const { blockAlignBytes = 1, sampleRate, pcmEncoding } = format;
  const frames = Math.floor((sizeBytes - dataStart) / blockAlignBytes);
  if (frames === 0) throw new MediaError('malformed', NOTHING_TO_KEEP);

  return async (file) => {
    const dataBytes = frames * blockAlignBytes;
    const kept = chunks.flatMap(({ id, body }) => (REBUILT_CHUNKS.includes(id) ? [] : buildChunk(id, body)));
    const description = { chunks: kept, blockAlignBytes, hasFact: !pcmEncoding || pcmEncoding.startsWith('f') };
    await file.append([buildWavHeader(description, dataBytes, dataBytes % 2)]);
    await file.appendFrom(reader, dataStart, dataStart + dataBytes);
    await file.append([zeros(dataBytes % 2)]);
    const hasLoss = dataStart + dataBytes < sizeBytes;
    return { durationUs: ticksToUs(frames, sampleRate), tracks: [{ kind: 'audio' }], hasLoss };
  };
}

interface WavHeader {
  readonly chunks: readonly { readonly id: string; readonly body: Uint8Array }[];
  readonly dataStart: number;
  /** Of the sound, and of the RIFF chunk: as they are stored, without the allowances that playing makes. */
  readonly statedBytes: number;
  readonly riffBytes: number;
}

async function readHeader(reader: SourceReader): Promise<WavHeader> {
  const walk = await ChunkReader.open(reader);
  if (!walk.littleEndian) throw new MediaError('unsupported', 'big-endian WAV is not repaired');
  const chunks: WavHeader['chunks'][number][] = [];
  let chunk = await walk.next();
  for (; chunk && chunk.id !== 'data'; chunk = await walk.next()) {
    if (chunk.position + chunk.sizeBytes > MAX_HEADER_BYTES) {
      throw new MediaError('limit', `it has more than ${MAX_HEADER_BYTES >> 20} MiB before its sound`);
    }
    chunks.push({ id: chunk.id, body: await reader.read(chunk.position, chunk.sizeBytes) });
  }
  if (!chunk) throw walk.missingChunkError('data');
  const sizeAt = async (position: number): Promise<number> => (await walk.fields(position, SIZE_FIELD_BYTES)).u32();
  const shortRiffBytes = await sizeAt(RIFF_SIZE_POSITION);
  const shortBytes = await sizeAt(chunk.position - SIZE_FIELD_BYTES);
  const ds64 = shortBytes === MAX_U32 ? chunks.find(({ id }) => id === 'ds64') : undefined;
  const large = ds64 && new ByteReader(ds64.body, 'its header', true);
  const [riffBytes, statedBytes] = large ? [large.u64(), large.u64()] : [shortRiffBytes, shortBytes];
  return { chunks, dataStart: chunk.position, statedBytes, riffBytes };
}

/** Whether what lies after the stated end of the sound is more of it, and neither chunks nor a tag. */
async function soundFollows(reader: SourceReader, position: number, sizeBytes: number): Promise<boolean> {
  if (position >= sizeBytes) return false;
  const header = Buffer.from(await reader.read(position, CHUNK_HEADER_BYTES));
  if (header.length < CHUNK_HEADER_BYTES) return true;
  const fits = position + CHUNK_HEADER_BYTES + header.readUInt32LE(4) <= sizeBytes;
  return !(fits ? /^(\w[\w ]{3}|ID3|TAG)/ : /^(ID3|TAG)/).test(latin1(header));
}
