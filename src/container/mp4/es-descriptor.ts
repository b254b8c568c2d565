import type { ByteReader } from '../../foundation/byte-reader.js';
import { Mime } from '../../media/mime.js';
import type { Box } from './boxes.js';

export const DescriptorTag = { ES: 3, DECODER_CONFIG: 4, DECODER_SPECIFIC: 5, SL_CONFIG: 6 } as const;
const EsFlag = { DEPENDS: 0x80, URL: 0x40, CLOCK_REFERENCE: 0x20 } as const;

/** The registered object types, and the private one that is used for Vorbis. */
const MIME_TYPES: ReadonlyMap<number, string> = new Map(
  Object.entries({
    [Mime.MPEG4]: [0x20],
    [Mime.H264]: [0x21],
    [Mime.HEVC]: [0x23],
    [Mime.AAC]: [0x40, 0x66, 0x67, 0x68],
    [Mime.MPEG2]: [0x60, 0x61, 0x62, 0x63, 0x64, 0x65, 0x6a],
    [Mime.MP3]: [0x69, 0x6b],
    [Mime.MJPEG]: [0x6c],
    [Mime.AC3]: [0xa5],
    [Mime.EAC3]: [0xa6],
    [Mime.DTS]: [0xa9, 0xaa, 0xab],
    [Mime.VP9]: [0xb1],
    [Mime.VORBIS]: [0xdd],
  }).flatMap(([mime, objectTypes]) => objectTypes.map((objectType) => [objectType, mime] as const)),
);

/** The codec and its configuration from an esds box (ISO 14496-1). */
export function readEsDescriptor(esds: Box): { mime?: string; codecConfig?: Uint8Array } {
  const { reader } = esds.full();
  let mime: string | undefined;
  while (reader.remaining >= 2) {
    const tag = reader.u8();
    const length = readLength(reader);
    if (tag === DescriptorTag.ES) {
      reader.skip(2);
      const flags = reader.u8();
      if (flags & EsFlag.DEPENDS) reader.skip(2);
      if (flags & EsFlag.URL) reader.skip(reader.u8());
      if (flags & EsFlag.CLOCK_REFERENCE) reader.skip(2);
    } else if (tag === DescriptorTag.DECODER_CONFIG) {
      mime = MIME_TYPES.get(reader.u8());
      // Stream type, buffer size and two bit rates.
      reader.skip(12);
    } else {
      return tag === DescriptorTag.DECODER_SPECIFIC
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
