import type { SourceReader } from '../../datasource/source-reader.js';
import { asBuffer } from '../../foundation/byte-reader.js';
import { crcWithByte } from '../../foundation/crc-32.js';

/** With the only version that there is. */
const CAPTURE_PATTERN = Buffer.from('OggS\0', 'latin1');
const Offset = { FLAGS: 5, GRANULE: 6, SERIAL: 14, SEQUENCE: 18, CRC: 22, SEGMENT_COUNT: 26, LACING: 27 } as const;
const Flag = { CONTINUED: 1, FIRST: 2, LAST: 4 } as const;
export const MAX_PAGE_BYTES = Offset.LACING + 255 + 255 * 255;
const SEARCH_BYTES = 4096;
/** After so many false pages in a row, a search steps over each one whole, so that they cannot make it slow. */
const MAX_FALSE_PAGES = 8;

const CRC_STEP_BYTES = 4;
/** Row n of 256 is for a byte that n zero bytes follow, so that the bytes of a step do not wait for each other. */
const CRC_TABLE = new Int32Array(256 * CRC_STEP_BYTES);
for (let index = 0; index < CRC_TABLE.length; index++) {
  CRC_TABLE[index] = index < 256 ? crcWithByte(0, index) : crcWithByte(CRC_TABLE[index - 256]!, 0);
}

export interface OggPage {
  readonly position: number;
  readonly end: number;
  readonly serial: number;
  readonly sequence: number;
  /** The position at the end of the last packet that ends here. Undefined if none does. */
  readonly granule: number | undefined;
  /** It starts with the rest of a packet. */
  readonly isContinued: boolean;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  readonly lacing: Uint8Array;
  readonly body: Uint8Array;
}

/** The first page with a matching CRC that starts at `from` or later, and before `to`. */
export async function findPage(reader: SourceReader, from: number, to = Infinity): Promise<OggPage | undefined> {
  let falsePages = 0;
  for (let position = from; position < to;) {
    const header = await reader.read(position, Offset.LACING);
    if (header.length < Offset.LACING) return undefined;
    if (CAPTURE_PATTERN.compare(header, 0, CAPTURE_PATTERN.length) !== 0) {
      const chunk = await reader.read(position, SEARCH_BYTES);
      const index = asBuffer(chunk).indexOf(CAPTURE_PATTERN);
      position += index >= 0 ? index : chunk.length - CAPTURE_PATTERN.length + 1;
      continue;
    }
    const lacing = await reader.read(position + Offset.LACING, header[Offset.SEGMENT_COUNT]!);
    const sizeBytes = lacing.reduce((sum, size) => sum + size, Offset.LACING + header[Offset.SEGMENT_COUNT]!);
    const data = await reader.read(position, sizeBytes);
    const page = data.length === sizeBytes ? parsePage(data, position) : undefined;
    if (page) return page;
    position += ++falsePages > MAX_FALSE_PAGES ? sizeBytes : CAPTURE_PATTERN.length;
  }
  return undefined;
}

/** The first page from `from` on, and before `to`, that passes a test. */
export async function findPageWhere(
  reader: SourceReader,
  from: number,
  to: number,
  test: (page: OggPage) => boolean,
): Promise<OggPage | undefined> {
  let page = await findPage(reader, from, to);
  while (page && !test(page)) page = await findPage(reader, page.end, to);
  return page;
}

function parsePage(data: Uint8Array, position: number): OggPage | undefined {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const headerCrc = updateCrc(updateCrc(0, data.subarray(0, Offset.CRC)), new Uint8Array(4));
  if (updateCrc(headerCrc, data.subarray(Offset.SEGMENT_COUNT)) !== view.getInt32(Offset.CRC, true)) return undefined;
  const flags = data[Offset.FLAGS]!;
  const granule = Number(view.getBigInt64(Offset.GRANULE, true));
  const bodyOffset = Offset.LACING + data[Offset.SEGMENT_COUNT]!;
  return {
    position,
    end: position + data.length,
    serial: view.getUint32(Offset.SERIAL, true),
    sequence: view.getUint32(Offset.SEQUENCE, true),
    granule: granule < 0 ? undefined : granule,
    isContinued: (flags & Flag.CONTINUED) !== 0,
    isFirst: (flags & Flag.FIRST) !== 0,
    isLast: (flags & Flag.LAST) !== 0,
    lacing: data.subarray(Offset.LACING, bodyOffset),
    body: data.subarray(bodyOffset),
  };
}

function updateCrc(initial: number, data: Uint8Array): number {
  const table = CRC_TABLE;
  let crc = initial;
  let index = 0;
  for (; index + CRC_STEP_BYTES <= data.length; index += CRC_STEP_BYTES) {
    crc =
      table[0x300 + ((crc >>> 24) ^ data[index]!)]! ^
      table[0x200 + (((crc >>> 16) & 0xff) ^ data[index + 1]!)]! ^
      table[0x100 + (((crc >>> 8) & 0xff) ^ data[index + 2]!)]! ^
      table[(crc & 0xff) ^ data[index + 3]!]!;
  }
  for (; index < data.length; index++) crc = (crc << 8) ^ table[(crc >>> 24) ^ data[index]!]!;
  return crc;
}
