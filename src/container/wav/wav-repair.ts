import type { SourceReader } from '../../datasource/source-reader.js';
import { MAX_U32, zeros } from '../../foundation/byte-parts.js';
import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import { Mime } from '../../media/mime.js';
import { NOTHING_TO_KEEP, type RepairPlan } from '../repair-plan.js';
import { readFmtChunk } from './fmt-chunk.js';
import { buildChunk, buildWavHeader } from './wav-header.js';

const CHUNK_HEADER_BYTES = 8;
const MAX_HEADER_BYTES = 1024 * 1024;
/** Sizes, and padding. */
const REBUILT_CHUNKS = ['ds64', 'fact', 'JUNK'];
const REPAIRED_TYPES: readonly string[] = [Mime.PCM, Mime.G711_ALAW, Mime.G711_MLAW];

/** The copy has the original's chunks and whole frames, under the right sizes. */
export async function planWavRepair(reader: SourceReader, sizeBytes: number): Promise<RepairPlan | undefined> {
  const { chunks, dataStart, statedBytes, riffBytes } = readHeader(await reader.read(0, MAX_HEADER_BYTES));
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
  /** Of the sound, and of the RIFF chunk. */
  readonly statedBytes: number;
  readonly riffBytes: number;
}

function readHeader(start: Uint8Array): WavHeader {
  if (latin1(start, 0, 4) === 'RIFX') throw new MediaError('unsupported', 'big-endian WAV is not repaired');
  const reader = new ByteReader(start, 'its header', true);
  reader.skip(4);
  const shortRiffBytes = reader.u32();
  reader.skip(4);
  const chunks: WavHeader['chunks'][number][] = [];
  for (let id = reader.latin1(4); id !== 'data'; id = reader.latin1(4)) {
    const body = reader.bytes(reader.u32());
    // Some writers forget the zero that follows an odd chunk.
    if (body.length % 2 === 1 && start[reader.position] === 0) reader.skip(1);
    chunks.push({ id, body });
  }
  const shortBytes = reader.u32();
  const ds64 = shortBytes === MAX_U32 ? chunks.find(({ id }) => id === 'ds64') : undefined;
  const large = ds64 && new ByteReader(ds64.body, 'its header', true);
  const [riffBytes, statedBytes] = large ? [large.u64(), large.u64()] : [shortRiffBytes, shortBytes];
  return { chunks, dataStart: reader.position, statedBytes, riffBytes };
}

/** Whether what lies after the stated end of the sound is more of it, and neither chunks nor a tag. */
async function soundFollows(reader: SourceReader, position: number, sizeBytes: number): Promise<boolean> {
  if (position >= sizeBytes) return false;
  const header = Buffer.from(await reader.read(position, CHUNK_HEADER_BYTES));
  if (header.length < CHUNK_HEADER_BYTES) return true;
  const fits = position + CHUNK_HEADER_BYTES + header.readUInt32LE(4) <= sizeBytes;
  return !(fits ? /^(\w[\w ]{3}|ID3|TAG)/ : /^(ID3|TAG)/).test(latin1(header));
}
