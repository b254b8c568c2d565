import { latin1 } from '../../foundation/byte-reader.js';
import { parseItunSmpb, type Gapless } from '../itunes-gapless.js';
import type { Box } from './boxes.js';

const MAX_NAME_BYTES = 256;
const FULL_BOX_BYTES = 4;
/** A data box begins with its type and its locale. */
const DATA_HEADER_BYTES = 8;

/** An entry of an ilst box. */
export interface Item {
  /** Its four-character code, or the name that a keys box or a free-form entry gives it. */
  readonly name: string;
  readonly values: readonly { readonly type: number; readonly data: Uint8Array }[];
}

/** The items of the meta boxes in moov and in its udta. */
export function readItems(moov: Box): Item[] {
  return [...moov.all('udta'), moov].flatMap((parent) => parent.all('meta')).flatMap(readMetaItems);
}

export function readGapless(moov: Box): Gapless | undefined {
  const data = readItems(moov).find(({ name }) => name === 'iTunSMPB')?.values[0]?.data;
  return data && parseItunSmpb(latin1(data, 0, MAX_NAME_BYTES));
}

function readMetaItems(meta: Box): Item[] {
  // It is a full box in MP4, and a plain one in QuickTime.
  const boxes = meta.children(latin1(meta.payload, 4, 8) === 'hdlr' ? 0 : FULL_BOX_BYTES);
  const child = (type: string): Box | undefined => boxes.find((box) => box.type === type);
  const keys = child('keys')?.children(FULL_BOX_BYTES + 4) ?? [];
  const text = (bytes: Uint8Array): string => Buffer.from(bytes.subarray(0, MAX_NAME_BYTES)).toString();
  return (child('ilst')?.children() ?? []).map((item) => {
    const key = keys[Buffer.from(item.type, 'latin1').readUInt32BE() - 1]?.payload;
    const name = key ?? (item.type === '----' ? item.find('name')?.payload.subarray(FULL_BOX_BYTES) : undefined);
    const values = item
      .all('data')
      .filter(({ payload }) => payload.length >= DATA_HEADER_BYTES)
      .map((box) => ({ type: box.full().flags, data: box.payload.subarray(DATA_HEADER_BYTES) }));
    return { name: name ? text(name) : item.type, values };
  });
}
