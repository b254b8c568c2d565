import type { ByteReader } from '../../foundation/byte-reader.js';
import { Mime } from '../../media/mime.js';
import type { Box } from './boxes.js';

const Tag = { ES: 3, DECODER_CONFIG: 4, DECODER_SPECIFIC: 5 } as const;
const EsFlag = { DEPENDS: 0x80, URL: 0x40, CLOCK_REFERENCE: 0x20 } as const;

function mimeOfObjectType(objectType: number): string | undefined {
  if (objectType === 0x20) return Mime.MPEG4;
  if (objectType === 0x40 || (objectType >= 0x66 && objectType <= 0x68)) return Mime.AAC;
  if ((objectType >= 0x60 && objectType <= 0x65) || objectType === 0x6a) return Mime.MPEG2;
  if (objectType === 0x69 || objectType === 0x6b) return Mime.MP3;
  return objectType === 0x6c ? Mime.MJPEG : undefined;
}

/** The codec and its configuration from an esds box (ISO 14496-1). */
export function readEsDescriptor(esds: Box): { mime?: string; codecConfig?: Uint8Array } {
  const { reader } = esds.full();
  let mime: string | undefined;
  while (reader.remaining >= 2) {
    const tag = reader.u8();
    const length = readLength(reader);
    if (tag === Tag.ES) {
      reader.skip(2);
      const flags = reader.u8();
      if (flags & EsFlag.DEPENDS) reader.skip(2);
      if (flags & EsFlag.URL) reader.skip(reader.u8());
      if (flags & EsFlag.CLOCK_REFERENCE) reader.skip(2);
    } else if (tag === Tag.DECODER_CONFIG) {
      mime = mimeOfObjectType(reader.u8());
      // Stream type, buffer size and two bit rates.
      reader.skip(12);
    } else {
      return tag === Tag.DECODER_SPECIFIC
        ? { mime, codecConfig: reader.bytes(Math.min(length, reader.remaining)) }
        : { mime };
    }
  }
  return { mime };
}

function readLength(reader: ByteReader): number {
  let length = 0;
  for (let count = 0, byte = 0x80; count < 4 && byte & 0x80; count++) {
    byte = reader.u8();
    length = length * 128 + (byte & 0x7f);
  }
  return length;
}
