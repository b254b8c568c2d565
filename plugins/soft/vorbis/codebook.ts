import { MediaError } from '../../../src/foundation/errors.js';
import { damagedSetup, type VorbisCodebook } from '../../../src/media/codec-config/vorbis-setup.js';
import { HuffmanDecoder } from '../dsp/huffman.js';

/** Of all codebooks together, once their vectors are written out. */
const MAX_VECTOR_VALUES = 2 ** 22;

export interface Codebook {
  readonly dimensions: number;
  /** Gives the number of an entry. */
  readonly code: HuffmanDecoder;
  /** Those of all entries, one after another. Empty for a book of scalars. */
  readonly vectors: Float32Array;
}

export function buildCodebooks(descriptions: readonly VorbisCodebook[]): Codebook[] {
  const values = descriptions.reduce((sum, book) => sum + (book.lookup ? book.lengths.length * book.dimensions : 0), 0);
  if (values > MAX_VECTOR_VALUES) {
    throw new MediaError('limit', `its Vorbis codebooks have more than ${MAX_VECTOR_VALUES} values`);
  }
  return descriptions.map((description) => ({
    dimensions: description.dimensions,
    code: buildCode(description.lengths),
    vectors: unpackVectors(description),
  }));
}

/** The part of a set-up header that another refers to. */
export function partAt<Part>(parts: readonly Part[], index: number): Part {
  const part = parts[index];
  if (part === undefined) throw damagedSetup();
  return part;
}

export function vectorBookAt(codebooks: readonly Codebook[], index: number): Codebook {
  const book = partAt(codebooks, index);
  if (book.vectors.length === 0) throw damagedSetup();
  return book;
}

/** Each entry in turn takes the lowest free code of its length (Vorbis I, 3.2.1). */
function buildCode(lengths: Uint8Array): HuffmanDecoder {
  const first = lengths.findIndex(Boolean);
  // A book with a single entry spends a bit on it, of either value.
  if (lengths[first] === 1 && first === lengths.findLastIndex(Boolean)) {
    return new HuffmanDecoder([0, 1], [1, 1], [first, first]);
  }
  // The tree has at most one free branch at each depth, and the deeper one is the lower.
  const freeBranches = new Float64Array(33).fill(-1, 1);
  const codes = new Uint32Array(lengths.length);
  lengths.forEach((length, entry) => {
    if (length === 0) return;
    let depth = length;
    while (freeBranches[depth] === -1) if (--depth < 0) throw damagedSetup();
    let code = freeBranches[depth]!;
    freeBranches[depth] = -1;
    while (depth < length) freeBranches[++depth] = (code *= 2) + 1;
    codes[entry] = code;
  });
  return new HuffmanDecoder(codes, lengths);
}

function unpackVectors({ dimensions, lengths, lookup }: VorbisCodebook): Float32Array {
  if (!lookup) return new Float32Array(0);
  const { isLattice, isSequence, values } = lookup;
  const vectors = new Float32Array(lengths.length * dimensions);
  for (let entry = 0, at = 0; entry < lengths.length; entry++) {
    for (let element = 0, digits = entry; element < dimensions; element++, at++) {
      const previous = isSequence && element > 0 ? vectors[at - 1]! : 0;
      vectors[at] = values[isLattice ? digits % values.length : at]! + previous;
      digits = Math.floor(digits / values.length);
    }
  }
  return vectors;
}
