import type { SourceReader } from '../../datasource/source-reader.js';
import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';

export const MAX_CHUNKS = 10_000;
const FIRST_CHUNK_POSITION = 12;
export const CHUNK_HEADER_BYTES = 8;
const SIZE_RANGE = 2 ** 32;
const CHUNK_ID = /^[A-Za-z_][\w ]{3}$/;

export interface Chunk {
  readonly id: string;
  /** Of its body. */
  readonly position: number;
  /** Infinity for sound that goes on to the end. */
  readonly sizeBytes: number;
}

/** What writers that cannot go back leave as the size of the sound: nothing, or about as much as fits. */
const isPlaceholder = (size: number): boolean =>
  size === 0 || (size >= 0x7fff_0000 && size <= 0x8000_0000) || size >= 0xffff_ff00;

/** Goes through the chunks of a RIFF, RIFX or RF64 file. The size of the whole is ignored, being wrong so often. */
export class ChunkReader {
  private count = 0;
  private last: Chunk | undefined;
  private largeDataBytes: number | undefined;

  private constructor(
    private readonly reader: SourceReader,
    readonly littleEndian: boolean,
  ) {}

  static async open(reader: SourceReader): Promise<ChunkReader> {
    return new ChunkReader(reader, latin1(await reader.read(0, 4)) !== 'RIFX');
  }

  /** Undefined at the end, and at the limit. */
  async next(): Promise<Chunk | undefined> {
    if (this.isAtLimit || this.last?.sizeBytes === Infinity) return undefined;
    let chunk = await this.chunkAt(this.last ? await this.positionAfter(this.last) : FIRST_CHUNK_POSITION);
    if (!chunk) return undefined;
    this.count++;
    if (chunk.id === 'ds64') this.largeDataBytes = (await this.fields(chunk.position + 8, 8)).u64() || undefined;
    if (chunk.id === 'data') chunk = { ...chunk, sizeBytes: this.largeDataBytes ?? (await this.dataBytes(chunk)) };
    return (this.last = chunk);
  }

  async fields(position: number, length: number): Promise<ByteReader> {
    return new ByteReader(await this.reader.read(position, length), 'its header', this.littleEndian);
  }

  /** For when `next` has ended before a chunk that is needed. */
  missingChunkError(id: 'fmt ' | 'data'): MediaError {
    if (this.isAtLimit) return new MediaError('limit', `it has more than ${MAX_CHUNKS} chunks before its sound`);
    return new MediaError('malformed', id === 'data' ? 'it ends before its sound begins' : 'it has no format chunk');
  }

  private get isAtLimit(): boolean {
    return this.count >= MAX_CHUNKS;
  }

  private async chunkAt(position: number): Promise<Chunk | undefined> {
    const header = await this.fields(position, CHUNK_HEADER_BYTES);
    if (header.remaining < CHUNK_HEADER_BYTES) return undefined;
    return { id: header.latin1(4), sizeBytes: header.u32(), position: position + CHUNK_HEADER_BYTES };
  }

  /** An odd chunk is followed by a zero byte, which some writers forget. */
  private async positionAfter({ position, sizeBytes }: Chunk): Promise<number> {
    const end = position + sizeBytes;
    return sizeBytes % 2 === 1 && !/^[A-Za-z]/.test(latin1(await this.reader.read(end, 1))) ? end + 1 : end;
  }

  private async dataBytes(data: Chunk): Promise<number> {
    const { sizeBytes: fileBytes, seekable } = this.reader.source;
    const restBytes = seekable && fileBytes !== undefined ? fileBytes - data.position - data.sizeBytes : -1;
    if (!isPlaceholder(data.sizeBytes)) {
      // A writer that knows no RF64 lets the size wrap.
      return data.sizeBytes + Math.floor(Math.max(0, restBytes) / SIZE_RANGE) * SIZE_RANGE;
    }
    const next = restBytes > 0 ? await this.chunkAt(await this.positionAfter(data)) : undefined;
    return next && CHUNK_ID.test(next.id) && next.sizeBytes < restBytes ? data.sizeBytes : Infinity;
  }
}
