// The CRC-32 of Ogg and NUT: most significant bit first, starting from 0, and not inverted at the end.
const POLYNOMIAL = 0x04c11db7;

/** Takes in one byte, bit by bit. That will do for headers; bulk data needs a table made with it. */
export function crcWithByte(initial: number, byte: number): number {
  let crc = initial ^ (byte << 24);
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? POLYNOMIAL : 0);
  return crc;
}
