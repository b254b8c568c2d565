import type { SourceReader } from '../../datasource/source-reader.js';
import { readBigEndian } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { MAX_TEXT_BYTES } from '../metadata-limits.js';

const MAX_ID_BYTES = 4;
const MAX_VINT_BYTES = 8;
export const MAX_HEADER_BYTES = MAX_ID_BYTES + MAX_VINT_BYTES;
/** Of any element that is read whole, other than a block. */
export const MAX_ELEMENT_BYTES = 64 * 1024 * 1024;
const SEARCH_BYTES = 4096;
/** Fields are looked for among so many children of an element. */
const MAX_FIELDS = 1024;

export interface ElementHeader {
  readonly id: number;
  readonly position: number;
  readonly bodyPosition: number;
  /** Infinity for an unknown size. */
  readonly end: number;
}

/** A variable-size integer without its length marker. Undefined if there is no whole one at `offset`. */
export function parseVint(data: Uint8Array, offset: number): { value: number; sizeBytes: number } | undefined {
  const first = data[offset] ?? 0;
  const sizeBytes = Math.clz32(first) - 23;
  if (sizeBytes > MAX_VINT_BYTES || offset + sizeBytes > data.length) return undefined;
  let value = first & (0xff >> sizeBytes);
  for (let index = 1; index < sizeBytes; index++) value = value * 256 + data[offset + index]!;
  return { value, sizeBytes };
}

/** The header at `offset` of some data, whose first byte lies at `base`. */
export function parseHeader(data: Uint8Array, offset: number, base = 0): ElementHeader | undefined {
  const id = parseVint(data, offset);
  const size = id && id.sizeBytes <= MAX_ID_BYTES ? parseVint(data, offset + id.sizeBytes) : undefined;
  if (!id || !size) return undefined;
  const bodyPosition = base + offset + id.sizeBytes + size.sizeBytes;
  // All ones. In eight bytes that rounds up, along with sizes that no file could have.
  const isUnknown = size.value >= 2 ** (7 * size.sizeBytes) - 1;
  const end = isUnknown ? Infinity : bodyPosition + size.value;
  return { id: id.value + 2 ** (7 * id.sizeBytes), position: base + offset, bodyPosition, end };
}

export async function readHeader(reader: SourceReader, position: number): Promise<ElementHeader | undefined> {
  return parseHeader(await reader.read(position, MAX_HEADER_BYTES), 0, position);
}

/** Reads as much of an element as the source has. `what` names it in the error for one that is too large. */
export async function loadElement(reader: SourceReader, header: ElementHeader, what: string): Promise<Element> {
  const sizeBytes = header.end - header.bodyPosition;
  if (sizeBytes > MAX_ELEMENT_BYTES)
    throw new MediaError('limit', `${what} takes more than ${MAX_ELEMENT_BYTES >> 20} MiB`);
  return new Element(header.id, await reader.read(header.bodyPosition, sizeBytes));
}

/** An element in memory. Its children end at the first that is damaged, and nothing here descends by itself. */
export class Element {
  private fields: Element[] | undefined;

  constructor(
    readonly id: number,
    readonly body: Uint8Array,
  ) {}

  /** Up to `limit` children: those with an ID, or all. */
  children(id: number | undefined, limit: number): Element[] {
    const found: Element[] = [];
    const { body } = this;
    let header = parseHeader(body, 0);
    for (; header && header.end <= body.length && found.length < limit; header = parseHeader(body, header.end)) {
      if (header.id === (id ?? header.id))
        found.push(new Element(header.id, body.subarray(header.bodyPosition, header.end)));
    }
    return found;
  }

  child(id: number): Element | undefined {
    return (this.fields ??= this.children(undefined, MAX_FIELDS)).find((field) => field.id === id);
  }

  /** Here and below, a child that is missing, empty or not of the type gives undefined, so that its default applies. */
  uint(id: number): number | undefined {
    const body = this.child(id)?.body;
    return body && body.length > 0 && body.length <= MAX_VINT_BYTES ? readBigEndian(body) : undefined;
  }

  int(id: number): number | undefined {
    const body = this.child(id)?.body;
    if (!body || body.length === 0 || body.length > MAX_VINT_BYTES) return undefined;
    return body.subarray(1).reduce((value, byte) => value * 256 + byte, (body[0]! << 24) >> 24);
  }

  float(id: number): number | undefined {
    const body = this.child(id)?.body;
    if (body?.length !== 4 && body?.length !== 8) return undefined;
    const view = new DataView(body.buffer, body.byteOffset, body.length);
    const value = body.length === 4 ? view.getFloat32(0) : view.getFloat64(0);
    return Number.isFinite(value) ? value : undefined;
  }

  text(id: number): string | undefined {
    const body = this.child(id)?.body;
    return (body && readText(body)) || undefined;
  }
}

/** Text ends at the first zero byte. */
export function readText(body: Uint8Array): string {
  const text = body.subarray(0, MAX_TEXT_BYTES);
  const end = text.indexOf(0);
  return new TextDecoder().decode(end < 0 ? text : text.subarray(0, end));
}

/** The first element with one of some four-byte IDs at `from` or later, and before `to`, that `accept` agrees to. */
export async function findElement(
  reader: SourceReader,
  ids: readonly number[],
  from: number,
  to: number,
  accept: (header: ElementHeader) => Promise<boolean>,
): Promise<ElementHeader | undefined> {
  for (let base = from; base < to; base += SEARCH_BYTES) {
    const data = await reader.read(base, SEARCH_BYTES + MAX_HEADER_BYTES);
    for (let offset = 0, end = Math.min(SEARCH_BYTES, data.length, to - base); offset < end; offset++) {
      const header = data[offset]! >> 4 === 1 ? parseHeader(data, offset, base) : undefined;
      if (header && ids.includes(header.id) && (await accept(header))) return header;
    }
    if (data.length <= SEARCH_BYTES) break;
  }
  return undefined;
}
