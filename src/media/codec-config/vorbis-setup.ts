import { latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';

const SIGNATURE = '\x05vorbis';
const CODEBOOK_SYNC = 0x564342;

const damaged = (): MediaError => new MediaError('malformed', 'its Vorbis set-up header is damaged');
const bitsToHold = (value: number): number => 32 - Math.clz32(value);

/** Vorbis packs bits from the least significant up. */
class LowBitsFirst {
  private position = 0;

  constructor(private readonly data: Uint8Array) {}

  skip(count: number): void {
    this.position += count;
    if (this.position > this.data.length * 8) throw damaged();
  }

  bits(count: number): number {
    this.skip(count);
    let value = 0;
    for (let bit = this.position - 1; bit >= this.position - count; bit--) {
      value = value * 2 + ((this.data[bit >>> 3]! >> (bit & 7)) & 1);
    }
    return value;
  }

  /** Reads a count that is stored less one, and then that many items. */
  list<Item>(countBits: number, readItem: () => Item): Item[] {
    return Array.from({ length: this.bits(countBits) + 1 }, readItem);
  }
}

/** Gives the block flag of each mode. The modes come last, and nothing before them states its size (Vorbis I, 4.2.4). */
export function readVorbisModes(setup: Uint8Array, channelCount: number): boolean[] {
  if (latin1(setup, 0, SIGNATURE.length) !== SIGNATURE) throw damaged();
  const reader = new LowBitsFirst(setup.subarray(SIGNATURE.length));
  reader.list(8, () => skipCodebook(reader));
  // Placeholders for time-domain transforms.
  reader.list(6, () => reader.skip(16));
  reader.list(6, () => skipFloor(reader));
  reader.list(6, () => skipResidue(reader));
  reader.list(6, () => skipMapping(reader, channelCount));
  const modes = reader.list(6, () => {
    const isLong = reader.bits(1) === 1;
    // Window type, transform type and mapping.
    reader.skip(16 + 16 + 8);
    return isLong;
  });
  if (reader.bits(1) !== 1) throw damaged();
  return modes;
}

function skipCodebook(reader: LowBitsFirst): void {
  if (reader.bits(24) !== CODEBOOK_SYNC) throw damaged();
  const dimensions = reader.bits(16);
  const entries = reader.bits(24);
  const isOrdered = reader.bits(1);
  if (isOrdered) {
    reader.skip(5);
    for (let entry = 0; entry < entries;) entry += reader.bits(bitsToHold(entries - entry));
  } else {
    const isSparse = reader.bits(1);
    if (!isSparse) reader.skip(5 * entries);
    else for (let entry = 0; entry < entries; entry++) reader.skip(reader.bits(1) * 5);
  }
  const lookupType = reader.bits(4);
  if (lookupType === 0) return;
  if (lookupType > 2 || dimensions === 0) throw damaged();
  // Minimum and delta.
  reader.skip(32 + 32);
  const valueBits = reader.bits(4) + 1;
  const root = Math.round(entries ** (1 / dimensions));
  const latticeValues = root ** dimensions > entries ? root - 1 : root;
  reader.skip(1 + valueBits * (lookupType === 1 ? latticeValues : entries * dimensions));
}

function skipFloor(reader: LowBitsFirst): void {
  const type = reader.bits(16);
  if (type > 1) throw damaged();
  if (type === 0) {
    // Order, rate, bark map size, amplitude bits and offset; then the books.
    reader.skip(8 + 16 + 16 + 6 + 8);
    reader.list(4, () => reader.skip(8));
    return;
  }
  const partitionClasses = Array.from({ length: reader.bits(5) }, () => reader.bits(4));
  const classDimensions = Array.from({ length: Math.max(-1, ...partitionClasses) + 1 }, () => {
    const dimensions = reader.bits(3) + 1;
    const subclassBits = reader.bits(2);
    reader.skip((subclassBits > 0 ? 8 : 0) + (8 << subclassBits));
    return dimensions;
  });
  reader.skip(2);
  const rangeBits = reader.bits(4);
  for (const index of partitionClasses) reader.skip(classDimensions[index]! * rangeBits);
}

function skipResidue(reader: LowBitsFirst): void {
  // Type, begin, end and partition size.
  reader.skip(16 + 24 + 24 + 24);
  const classifications = reader.bits(6) + 1;
  reader.skip(8);
  let books = 0;
  for (let index = 0; index < classifications; index++) {
    const lowBits = reader.bits(3);
    const highBits = reader.bits(1) ? reader.bits(5) : 0;
    for (let cascade = highBits * 8 + lowBits; cascade > 0; cascade >>= 1) books += cascade & 1;
  }
  reader.skip(8 * books);
}

function skipMapping(reader: LowBitsFirst, channelCount: number): void {
  if (reader.bits(16) !== 0) throw damaged();
  const submaps = reader.bits(1) ? reader.bits(4) + 1 : 1;
  const couplingSteps = reader.bits(1) ? reader.bits(8) + 1 : 0;
  reader.skip(couplingSteps * 2 * bitsToHold(channelCount - 1) + 2);
  reader.skip((submaps > 1 ? 4 * channelCount : 0) + 24 * submaps);
}
