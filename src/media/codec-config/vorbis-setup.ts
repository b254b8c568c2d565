import { latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';

const SIGNATURE = '\x05vorbis';
const CODEBOOK_SYNC = 0x564342;
/** Of all codebooks together. A few bits can declare millions. */
const MAX_ENTRIES = 2 ** 19;
const MAX_CODE_BITS = 32;
const RESIDUE_PASSES = 8;

export interface VorbisCodebook {
  readonly dimensions: number;
  /** Of each entry's code, in bits. 0 marks an unused entry. */
  readonly lengths: Uint8Array;
  /** Absent where the entries stand for no vectors. */
  readonly lookup?: {
    /** If so, the vectors are all combinations of the values; if not, the values are the vectors, one after another. */
    readonly isLattice: boolean;
    /** Each element of a vector adds to the one before. */
    readonly isSequence: boolean;
    readonly values: Float32Array;
  };
}

export interface VorbisFloor0 {
  readonly type: 0;
  readonly order: number;
  readonly rate: number;
  readonly barkMapSize: number;
  readonly amplitudeBits: number;
  readonly amplitudeOffset: number;
  readonly books: readonly number[];
}

export interface VorbisFloor1 {
  readonly type: 1;
  /** A book of -1 is none. */
  readonly partitions: readonly {
    readonly dimensions: number;
    readonly subclassBits: number;
    readonly masterBook: number;
    readonly subclassBooks: readonly number[];
  }[];
  readonly multiplier: number;
  /** The spectral line of each post, in the order of coding. */
  readonly postLines: readonly number[];
}

export interface VorbisResidue {
  readonly type: number;
  readonly begin: number;
  readonly end: number;
  readonly partitionSize: number;
  readonly classBook: number;
  /** For each class, the book of each pass, or -1. */
  readonly books: readonly (readonly number[])[];
}

export interface VorbisMapping {
  readonly couplings: readonly { readonly magnitude: number; readonly angle: number }[];
  readonly channelSubmaps: readonly number[];
  readonly submaps: readonly { readonly floor: number; readonly residue: number }[];
}

/** Its parts refer to each other by index, as the header states it: the index may be out of range. */
export interface VorbisSetup {
  readonly codebooks: readonly VorbisCodebook[];
  readonly floors: readonly (VorbisFloor0 | VorbisFloor1)[];
  readonly residues: readonly VorbisResidue[];
  readonly mappings: readonly VorbisMapping[];
  readonly modes: readonly { readonly isLong: boolean; readonly mapping: number }[];
}

export const damagedSetup = (): MediaError => new MediaError('malformed', 'its Vorbis set-up header is damaged');
export const bitsToHold = (value: number): number => 32 - Math.clz32(value);

/** Vorbis packs bits from the least significant up. */
class LowBitsFirst {
  private position = 0;

  constructor(private readonly data: Uint8Array) {}

  expect(count: number): void {
    if (this.position + count > this.data.length * 8) throw damagedSetup();
  }

  bits(count: number): number {
    this.expect(count);
    this.position += count;
    let value = 0;
    for (let bit = this.position - 1; bit >= this.position - count; bit--) {
      value = value * 2 + ((this.data[bit >>> 3]! >> (bit & 7)) & 1);
    }
    return value;
  }

  /** Vorbis I, 9.2.2. */
  float(): number {
    return this.bits(21) * 2 ** (this.bits(10) - 788) * (this.bits(1) ? -1 : 1);
  }

  /** Reads a count that is stored less one, and then that many items. */
  list<Item>(countBits: number, readItem: () => Item): Item[] {
    return Array.from({ length: this.bits(countBits) + 1 }, readItem);
  }
}

/** Reads the third header (Vorbis I, 4.2.4). */
export function parseVorbisSetup(setup: Uint8Array, channelCount: number): VorbisSetup {
  if (latin1(setup, 0, SIGNATURE.length) !== SIGNATURE) throw damagedSetup();
  const reader = new LowBitsFirst(setup.subarray(SIGNATURE.length));
  let entriesLeft = MAX_ENTRIES;
  const codebooks = reader.list(8, () => {
    const codebook = readCodebook(reader, entriesLeft);
    entriesLeft -= codebook.lengths.length;
    return codebook;
  });
  // Placeholders for time-domain transforms.
  reader.list(6, () => reader.bits(16));
  const floors = reader.list(6, () => readFloor(reader));
  const residues = reader.list(6, () => readResidue(reader));
  const mappings = reader.list(6, () => readMapping(reader, channelCount));
  const modes = reader.list(6, () => {
    const isLong = reader.bits(1) === 1;
    // Window type and transform type.
    reader.bits(16 + 16);
    return { isLong, mapping: reader.bits(8) };
  });
  if (reader.bits(1) !== 1) throw damagedSetup();
  return { codebooks, floors, residues, mappings, modes };
}

function readCodebook(reader: LowBitsFirst, maxEntries: number): VorbisCodebook {
  if (reader.bits(24) !== CODEBOOK_SYNC) throw damagedSetup();
  const dimensions = reader.bits(16);
  const entries = reader.bits(24);
  if (entries > maxEntries) throw new MediaError('limit', `its Vorbis codebooks have more than ${MAX_ENTRIES} entries`);
  const lengths = readCodeLengths(reader, entries);
  const lookupType = reader.bits(4);
  if (lookupType === 0) return { dimensions, lengths };
  if (lookupType > 2 || dimensions === 0) throw damagedSetup();
  const minimum = reader.float();
  const delta = reader.float();
  const valueBits = reader.bits(4) + 1;
  const isSequence = reader.bits(1) === 1;
  const isLattice = lookupType === 1;
  const root = Math.round(entries ** (1 / dimensions));
  const length = isLattice ? root - Number(root ** dimensions > entries) : entries * dimensions;
  reader.expect(length * valueBits);
  if (length > MAX_ENTRIES) throw new MediaError('limit', `a Vorbis codebook has more than ${MAX_ENTRIES} values`);
  const values = new Float32Array(length).map(() => reader.bits(valueBits) * delta + minimum);
  return { dimensions, lengths, lookup: { isLattice, isSequence, values } };
}

function readCodeLengths(reader: LowBitsFirst, entries: number): Uint8Array {
  const lengths = new Uint8Array(entries);
  const isOrdered = reader.bits(1);
  if (!isOrdered) {
    const isSparse = reader.bits(1);
    return lengths.map(() => (isSparse && !reader.bits(1) ? 0 : reader.bits(5) + 1));
  }
  for (let entry = 0, length = reader.bits(5) + 1; entry < entries; length++) {
    const end = entry + reader.bits(bitsToHold(entries - entry));
    if (end > entries || length > MAX_CODE_BITS) throw damagedSetup();
    lengths.fill(length, entry, end);
    entry = end;
  }
  return lengths;
}

function readFloor(reader: LowBitsFirst): VorbisFloor0 | VorbisFloor1 {
  const type = reader.bits(16);
  if (type > 1) throw damagedSetup();
  if (type === 0) {
    return {
      type,
      order: reader.bits(8),
      rate: reader.bits(16),
      barkMapSize: reader.bits(16),
      amplitudeBits: reader.bits(6),
      amplitudeOffset: reader.bits(8),
      books: reader.list(4, () => reader.bits(8)),
    };
  }
  const partitionClasses = Array.from({ length: reader.bits(5) }, () => reader.bits(4));
  const classes = Array.from({ length: Math.max(-1, ...partitionClasses) + 1 }, () => {
    const dimensions = reader.bits(3) + 1;
    const subclassBits = reader.bits(2);
    const masterBook = subclassBits > 0 ? reader.bits(8) : -1;
    const subclassBooks = Array.from({ length: 1 << subclassBits }, () => reader.bits(8) - 1);
    return { dimensions, subclassBits, masterBook, subclassBooks };
  });
  const partitions = partitionClasses.map((index) => classes[index]!);
  const multiplier = reader.bits(2) + 1;
  const rangeBits = reader.bits(4);
  const lines = partitions.flatMap(({ dimensions }) =>
    Array.from({ length: dimensions }, () => reader.bits(rangeBits)),
  );
  return { type: 1, partitions, multiplier, postLines: [0, 1 << rangeBits, ...lines] };
}

function readResidue(reader: LowBitsFirst): VorbisResidue {
  const type = reader.bits(16);
  const begin = reader.bits(24);
  const end = reader.bits(24);
  const partitionSize = reader.bits(24) + 1;
  const classCount = reader.bits(6) + 1;
  const classBook = reader.bits(8);
  const cascades = Array.from({ length: classCount }, () => reader.bits(3) + (reader.bits(1) ? reader.bits(5) * 8 : 0));
  const books = cascades.map((cascade) =>
    Array.from({ length: RESIDUE_PASSES }, (_, pass) => ((cascade >> pass) & 1 ? reader.bits(8) : -1)),
  );
  return { type, begin, end, partitionSize, classBook, books };
}

function readMapping(reader: LowBitsFirst, channelCount: number): VorbisMapping {
  if (reader.bits(16) !== 0) throw damagedSetup();
  const submapCount = reader.bits(1) ? reader.bits(4) + 1 : 1;
  const channel = (): number => reader.bits(bitsToHold(channelCount - 1));
  const couplings = reader.bits(1) ? reader.list(8, () => ({ magnitude: channel(), angle: channel() })) : [];
  // Reserved.
  reader.bits(2);
  const channelSubmaps = Array.from({ length: channelCount }, () => (submapCount > 1 ? reader.bits(4) : 0));
  const submaps = Array.from({ length: submapCount }, () => {
    // A placeholder for a time-domain transform.
    reader.bits(8);
    return { floor: reader.bits(8), residue: reader.bits(8) };
  });
  return { couplings, channelSubmaps, submaps };
}
