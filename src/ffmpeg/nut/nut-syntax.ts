import type { ByteReader } from '../../foundation/byte-reader.js';
import { crcWithByte } from '../../foundation/crc-32.js';

export const FILE_ID = Buffer.from('nut/multimedia container\0', 'latin1');

/** Every start code begins with `N`, which no frame code may be. */
export const START_CODE_PREFIX = 0x4e;
export const StartCode = {
  MAIN: '4e4d7a561f5f04ad',
  STREAM: '4e5311405bf2f9db',
  SYNCPOINT: '4e4be4adeeca4569',
} as const;

export const StreamClass = { VIDEO: 0, AUDIO: 1 } as const;

export const FrameFlag = {
  KEY: 1,
  CODED_PTS: 8,
  STREAM_ID: 16,
  SIZE_MSB: 32,
  CHECKSUM: 64,
  RESERVED: 128,
  SIDE_DATA: 256,
  HEADER_INDEX: 1024,
  MATCH_TIME: 2048,
  CODED: 4096,
  INVALID: 8192,
} as const;

export const CHECKSUM_BYTES = 4;
/** A packet larger than this has a checksum after its header as well. */
export const MAX_UNCHECKED_PACKET_BYTES = 4096;

/** NUT's variable-length number: seven bits a byte, most significant first. */
export function encodeUnsigned(value: number): number[] {
  const bytes = [value % 128];
  for (let rest = Math.floor(value / 128); rest > 0; rest = Math.floor(rest / 128)) bytes.unshift(0x80 | (rest % 128));
  return bytes;
}

export function readUnsigned(reader: ByteReader): number {
  for (let value = 0; ;) {
    const byte = reader.u8();
    value = value * 128 + (byte & 0x7f);
    if (byte < 0x80) return value;
  }
}

export function readSigned(reader: ByteReader): number {
  const value = readUnsigned(reader);
  return value % 2 === 1 ? (value + 1) / 2 : -value / 2;
}

/** The bytes followed by their CRC. */
export function withChecksum(bytes: readonly number[]): number[] {
  const crc = bytes.reduce(crcWithByte, 0);
  return [...bytes, crc >>> 24, (crc >>> 16) & 0xff, (crc >>> 8) & 0xff, crc & 0xff];
}
