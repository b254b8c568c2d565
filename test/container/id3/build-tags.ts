export const bytes = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))));
export const be32 = (value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
export const le32 = (value) => be32(value).reverse();
export const syncSafe = (value) => [21, 14, 7, 0].map((shift) => (value >> shift) & 0x7f);
export const unsynchronise = (data) => Buffer.from([...data].flatMap((byte) => (byte === 0xff ? [byte, 0] : [byte])));

export function frame(version, id, content, flags = 0) {
  const body = bytes(content);
  if (version === 2) return bytes(id, be32(body.length).slice(1), body);
  return bytes(id, (version === 4 ? syncSafe : be32)(body.length), [0, flags], body);
}

export function id3v2(version, frames, flags = 0) {
  const body = bytes(...frames);
  const fields = bytes([version, 0, flags], syncSafe(body.length));
  return bytes('ID3', fields, body, flags & 0x10 ? bytes('3DI', fields) : '');
}

export const id3v1 = (title, track = 0, genre = 255) => bytes('TAG', title.padEnd(123, '\0'), [track, genre]);

/** Text values are strings, and binary ones buffers. */
export function ape(items) {
  const body = bytes(
    ...Object.entries(items).map(([key, value]) =>
      bytes(le32(Buffer.byteLength(value)), le32(typeof value === 'string' ? 0 : 2), key, '\0', Buffer.from(value)),
    ),
  );
  const edge = (flags) =>
    bytes('APETAGEX', ...[2000, body.length + 32, Object.keys(items).length, flags, 0, 0].map(le32));
  return bytes(edge(0xa000_0000), body, edge(0x8000_0000));
}

export const LYRICS3 = bytes('LYRICSBEGINLYR00005hello000024LYRICS200');
export const JPEG = bytes('\xff\xd8\xff\xe0\xff\0picture\xff\xd9');
