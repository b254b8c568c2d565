import { seededNumbers } from './seeded.js';

const BLOCK_FRAMES = [128, 512];

/** Packs pairs of a value and its size in bits, least significant bit first. */
function pack(signature, fields) {
  const bits = fields.flatMap(([value, count]) => Array.from({ length: count }, (_, bit) => (value / 2 ** bit) & 1));
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  bits.forEach((bit, index) => (bytes[index >> 3] |= bit << (index & 7)));
  return Buffer.concat([Buffer.from(signature, 'latin1'), bytes]);
}

/** Fields are written `value:bits`. */
const fields = (text) =>
  text
    .trim()
    .split(/\s+/)
    .map((field) => field.split(':').map(Number));
const float = (mantissa, exponent) => `${Math.abs(mantissa)}:21 ${788 + exponent}:10 ${Number(mantissa < 0)}:1`;

/** Its codes are all of one length, and stated as a run. */
export const codebook = (dimensions, codeBits, lookup = '0:4') =>
  `${0x564342}:24 ${dimensions}:16 ${2 ** codeBits}:24 1:1 ${codeBits - 1}:5 ${2 ** codeBits}:${codeBits + 1} ${lookup}`;
/** Its codes are of the lengths listed. */
export const listedCodebook = (dimensions, lengths, lookup = '0:4') =>
  `${0x564342}:24 ${dimensions}:16 ${lengths.length}:24 0:2 ${lengths.map((length) => `${length - 1}:5`).join(' ')} ${lookup}`;
export const lattice = (minimum, delta, isSequence, values) =>
  `1:4 ${float(...minimum)} ${float(...delta)} 3:4 ${isSequence}:1 ${values.map((value) => `${value}:4`).join(' ')}`;

/** The headers of a stereo stream with what today's encoders never use: floor 0, and any type of residue. That takes its vectors from the last book. */
export function vorbisHeaders({ order, residueType, extraBooks = [], blockFrames = BLOCK_FRAMES }) {
  const books = [
    codebook(2, 2),
    codebook(2, 2, lattice([9, -5], [1, -5], 1, [0, 3])),
    codebook(2, 4, lattice([-3, -1], [1, 0], 0, [0, 1, 2, 3])),
    ...extraBooks,
  ];
  const floor = `0:16 ${order}:8 8000:16 64:16 4:6 40:8 0:4 1:8`;
  const residue = `${residueType}:16 16:24 ${Math.min(64, blockFrames[0] / 2)}:24 7:24 1:6 0:8 1:3 0:1 3:3 0:1 ${`${books.length - 1}:8 `.repeat(3)}`;
  const mapping = '0:16 0:1 1:1 0:8 0:1 1:1 0:2 0:8 0:8 0:8';
  const modes = '1:6 0:1 0:32 0:8 1:1 0:32 0:8';
  return [
    pack(
      '\x01vorbis',
      fields(`0:32 2:8 8000:32 0:96 ${blockFrames.map((frames) => `${Math.log2(frames)}:4`).join(' ')} 1:1`),
    ),
    pack('\x03vorbis', fields('0:64 1:1')),
    pack(
      '\x05vorbis',
      fields(
        `${books.length - 1}:8 ${books.join(' ')} 0:6 0:16 0:6 ${floor} 0:6 ${residue} 0:6 ${mapping} ${modes} 1:1`,
      ),
    ),
  ];
}

/** An Ogg file of short and long blocks, with quiet floors and random residues. */
export function oggOfRandomPackets(options) {
  const below = seededNumbers(2);
  const isLong = [0, 0, 1, 1, 0, 1, 0, 0, 1, 1, 1, 0];
  const random = (count, bits) => Array.from({ length: count }, () => `${below(2 ** bits)}:${bits}`).join(' ');
  const residue = () =>
    Array.from({ length: 200 }, () => `${options.hasRunsOfOnes && below(4) ? 255 : below(256)}:8`).join(' ');
  const quarters = isLong.map((long) => (options.blockFrames ?? BLOCK_FRAMES)[long] / 4);
  const floor = () => `1:4 0:1 ${random(Math.ceil(options.order / 2), 2)}`;
  const packets = isLong.map((long, index) => {
    const neighbours = long ? `${isLong[index - 1]}:1 ${isLong[index + 1]}:1` : '';
    return pack('', fields(`0:1 ${long}:1 ${neighbours} ${floor()} ${floor()} ${residue()}`));
  });
  const frames = quarters.slice(1).reduce((sum, quarter, index) => sum + quarter + quarters[index], 0);
  const [identification, ...others] = vorbisHeaders(options);
  return Buffer.concat([page(0, 2, 0, [identification]), page(1, 0, 0, others), page(2, 4, frames, packets)]);
}

/** For packets below 255 bytes. */
function page(sequence, flags, granule, packets) {
  const header = pack('OggS', fields(`0:8 ${flags}:8 ${granule}:64 1:32 ${sequence}:32 0:32 ${packets.length}:8`));
  const bytes = Buffer.concat([header, Buffer.from(packets.map(({ length }) => length)), ...packets]);
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  bytes.writeInt32LE(crc, 22);
  return bytes;
}
