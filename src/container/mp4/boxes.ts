import type { SourceReader } from '../../datasource/source-reader.js';
import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { printable } from '../../foundation/printable.js';

export const BOX_HEADER_BYTES = 8;
export const LARGE_BOX_HEADER_BYTES = 16;
const MAX_CHILD_BOXES = 100_000;
/** For a box that is read into memory: moov or moof. */
export const MAX_INDEX_BYTES = 256 * 1024 * 1024;

/** A box in memory. */
export class Box {
  private parsed: readonly Box[] | undefined;

  constructor(
    readonly type: string,
    readonly payload: Uint8Array,
  ) {}

  reader(): ByteReader {
    return new ByteReader(this.payload, `its ${printable(this.type)} box`);
  }

  /** A reader that stands after the version and flags of a full box. */
  full(): { reader: ByteReader; version: number; flags: number } {
    const reader = this.reader();
    return { reader, version: reader.u8(), flags: reader.u24() };
  }

  /** The boxes from `offset` of the payload on. One that overruns is cut; one too small ends the list. */
  children(offset = 0): Box[] {
    const boxes: Box[] = [];
    for (let header; (header = parseHeader(this.payload.subarray(offset), offset)); offset = header.end) {
      if (boxes.length === MAX_CHILD_BOXES) throw new MediaError('limit', `a box has over ${MAX_CHILD_BOXES} children`);
      boxes.push(new Box(header.type, this.payload.subarray(header.payloadStart, header.end)));
    }
    return boxes;
  }

  all(type: string): Box[] {
    return (this.parsed ??= this.children()).filter((box) => box.type === type);
  }

  find(type: string, ...deeper: readonly string[]): Box | undefined {
    const [box] = this.all(type);
    const [next, ...rest] = deeper;
    return next === undefined ? box : box?.find(next, ...rest);
  }

  require(type: string): Box {
    const box = this.find(type);
    if (!box) throw new MediaError('malformed', `its ${this.type} box has no ${type} box`);
    return box;
  }
}

/** A time or a position, which has 64 bits in version 1 of a full box, and else 32. */
export function readWideField(reader: ByteReader, version: number): number {
  return version === 1 ? reader.u64() : reader.u32();
}

export interface BoxHeader {
  readonly type: string;
  readonly start: number;
  readonly payloadStart: number;
  /** Infinity for a box that runs to the end of the file. */
  readonly end: number;
}

function parseHeader(bytes: Uint8Array, start: number): BoxHeader | undefined {
  if (bytes.length < BOX_HEADER_BYTES) return undefined;
  const reader = new ByteReader(bytes, 'a box header');
  let size = reader.u32();
  reader.skip(4);
  if (size === 1 && bytes.length >= LARGE_BOX_HEADER_BYTES) size = reader.u64();
  else if (size === 0) size = Infinity;
  if (size < reader.position) return undefined;
  return { type: latin1(bytes, 4, 8), start, payloadStart: start + reader.position, end: start + size };
}

/** Undefined at the end of the file, and where what follows is no box. */
export async function readBoxHeader(reader: SourceReader, position: number): Promise<BoxHeader | undefined> {
  const header = parseHeader(await reader.read(position, LARGE_BOX_HEADER_BYTES), position);
  return header && /^[\x20-\x7e\xa9]{4}$/.test(header.type) ? header : undefined;
}

/** Undefined if the file ends inside the box. */
export async function loadBox(reader: SourceReader, { type, payloadStart, end }: BoxHeader): Promise<Box | undefined> {
  if (end !== Infinity && end - payloadStart > MAX_INDEX_BYTES) {
    throw new MediaError('limit', `its ${type} box is larger than ${MAX_INDEX_BYTES / 2 ** 20} MiB`);
  }
  const payload = await reader.read(payloadStart, Math.min(end - payloadStart, MAX_INDEX_BYTES));
  return end === Infinity || payload.length === end - payloadStart ? new Box(type, payload) : undefined;
}
