import { Id } from '../../../src/media/ebml/element-ids.js';

const hex = (value) =>
  Buffer.from(value.toString(16).padStart(2 * Math.ceil(value.toString(16).length / 2), '0'), 'hex');
const bytesOf = (part) => (typeof part === 'number' ? hex(part) : Buffer.from(part));

/** Parts are numbers, text or bytes. */
export function element(id, ...parts) {
  const body = Buffer.concat(parts.map(bytesOf));
  return Buffer.concat([hex(id), hex(0x1000_0000 + body.length), body]);
}

const unsized = (id, ...parts) => Buffer.concat([hex(id), Buffer.of(0xff), ...parts]);

export function float(id, value) {
  const body = Buffer.alloc(8);
  body.writeDoubleBE(value);
  return element(id, body);
}

export const track = (type, codecId, ...fields) =>
  element(
    Id.TRACK_ENTRY,
    element(Id.TRACK_NUMBER, 1),
    element(Id.TRACK_TYPE, type),
    element(Id.CODEC_ID, codecId),
    ...fields,
  );

export const block = (ticks, flags, payload, id = Id.SIMPLE_BLOCK) =>
  element(id, [0x81, ticks >> 8, ticks & 255, flags], payload);

export const cluster = (ticks, ...blocks) => unsized(Id.CLUSTER, element(Id.TIMESTAMP, ticks), ...blocks);

/** As a browser records: no sizes, duration or cues. */
export const matroska = (entry, ...rest) =>
  Buffer.concat([
    element(Id.EBML, element(Id.DOC_TYPE, 'webm')),
    unsized(Id.SEGMENT, element(Id.TRACKS, entry), ...rest),
  ]);
