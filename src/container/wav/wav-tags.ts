import type { SourceReader } from '../../datasource/source-reader.js';
import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { fieldDecoder } from '../id3/field-decoder.js';
import { addId3v2 } from '../id3/id3v2.js';
import { id3v2Bytes, MAX_TAG_BYTES } from '../id3/tag-bounds.js';
import { mergeMetadata, TagSet } from '../id3/tag-set.js';
import type { MediaMetadata } from '../media-extractor.js';
import { CHUNK_HEADER_BYTES, MAX_CHUNKS, type Chunk } from './wav-chunks.js';

const MAX_TAG_CHUNKS = 16;
/** Other entries go by their id. */
const INFO_KEYS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    INAM: 'title',
    IART: 'artist',
    IPRD: 'album',
    ICRD: 'date',
    IPRT: 'track',
    ITRK: 'track',
    IGNR: 'genre',
    ICMT: 'comment',
    ICOP: 'copyright',
    ILNG: 'language',
    ISFT: 'encoder',
    ITCH: 'encoded_by',
  }),
);

/** Gathers LIST/INFO and ID3 chunks. ID3 wins, since it states its character set. */
export class WavTags {
  private readonly info = new TagSet();
  private readonly id3 = new TagSet();
  private chunksRead = 0;

  constructor(
    private readonly reader: SourceReader,
    private readonly littleEndian: boolean,
  ) {}

  get metadata(): MediaMetadata {
    return mergeMetadata(this.id3, this.info);
  }

  /** Passes over any other chunk. */
  async add({ id, position, sizeBytes }: Chunk): Promise<void> {
    const isInfo = id === 'LIST' && latin1(await this.reader.read(position, 4)) === 'INFO';
    if (!isInfo && id.toLowerCase() !== 'id3 ') return;
    if (this.chunksRead++ >= MAX_TAG_CHUNKS) return;
    const body = await this.reader.read(position, Math.min(sizeBytes, MAX_TAG_BYTES));
    if (isInfo) this.addInfo(body.subarray(4));
    else addId3v2(this.id3, body.subarray(0, id3v2Bytes(body) ?? 0));
  }

  private addInfo(list: Uint8Array): void {
    const entries = new ByteReader(list, 'its tags', this.littleEndian);
    const fields: { key: string; data: Uint8Array }[] = [];
    for (let count = 0; count < MAX_CHUNKS && entries.remaining >= CHUNK_HEADER_BYTES; count++) {
      const id = entries.latin1(4);
      const sizeBytes = entries.u32();
      if (sizeBytes > entries.remaining) break;
      fields.push({ key: INFO_KEYS.get(id) ?? id, data: entries.bytes(sizeBytes) });
      if (sizeBytes % 2 === 1 && list[entries.position] === 0) entries.skip(1);
    }
    const decode = fieldDecoder(fields.map(({ data }) => data));
    for (const { key, data } of fields) this.info.add(key, decode(data));
  }
}
