import { ByteReader } from '../../foundation/byte-reader.js';

const MORE_FOLLOWS = 255;

/** Splits packets stored as their count less one, the size of each but the last in steps of 255, and their bytes. */
export function splitXiphLaced(data: Uint8Array, what: string): Uint8Array[] {
  const reader = new ByteReader(data, what);
  const sizes = Array.from({ length: reader.u8() }, () => {
    let size = 0;
    for (let step = MORE_FOLLOWS; step === MORE_FOLLOWS; size += step) step = reader.u8();
    return size;
  });
  return [...sizes.map((size) => reader.bytes(size)), reader.bytes(reader.remaining)];
}

export function joinXiphLaced(packets: readonly Uint8Array[]): Uint8Array {
  const sizes = packets
    .slice(0, -1)
    .flatMap(({ length }) => [
      new Uint8Array(Math.floor(length / MORE_FOLLOWS)).fill(MORE_FOLLOWS),
      Uint8Array.of(length % MORE_FOLLOWS),
    ]);
  return Buffer.concat([Uint8Array.of(packets.length - 1), ...sizes, ...packets]);
}
