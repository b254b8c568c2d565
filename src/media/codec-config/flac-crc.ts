const CRC8_TABLE = Uint8Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x07 : 0)) & 0xff;
  return crc;
});

const STEP_BYTES = 8;
/** Row n of 256 is for a byte that n zero bytes follow, so that the bytes of a step do not wait for each other. */
const CRC16_TABLE = new Uint16Array(256 * STEP_BYTES);
for (let index = 0; index < CRC16_TABLE.length; index++) {
  let crc = index < 256 ? index << 8 : CRC16_TABLE[index - 256]!;
  for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0)) & 0xffff;
  CRC16_TABLE[index] = crc;
}

export const FLAC_FRAME_CRC_BYTES = 2;

/** Of a frame header. */
export function crc8(data: Uint8Array, start: number, end: number): number {
  let crc = 0;
  for (let index = start; index < end; index++) crc = CRC8_TABLE[crc ^ data[index]!]!;
  return crc;
}

/** 0 over a whole frame that is intact. */
export function crc16(data: Uint8Array, start = 0, end = data.length): number {
  const table = CRC16_TABLE;
  let crc = 0;
  let index = start;
  for (; index + STEP_BYTES <= end; index += STEP_BYTES) {
    crc =
      table[0x700 + (data[index]! ^ (crc >> 8))]! ^
      table[0x600 + (data[index + 1]! ^ (crc & 0xff))]! ^
      table[0x500 + data[index + 2]!]! ^
      table[0x400 + data[index + 3]!]! ^
      table[0x300 + data[index + 4]!]! ^
      table[0x200 + data[index + 5]!]! ^
      table[0x100 + data[index + 6]!]! ^
      table[data[index + 7]!]!;
  }
  for (; index < end; index++) crc = ((crc << 8) & 0xffff) ^ table[(crc >> 8) ^ data[index]!]!;
  return crc;
}
