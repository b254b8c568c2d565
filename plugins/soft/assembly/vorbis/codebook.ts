import { HuffmanCode } from '../dsp/huffman';
import { reject } from '../host';
import { allocate, Span } from '../span';

const MAX_CODE_BITS = 32;
const TAKEN: i64 = -1;
/** The tree has at most one free branch at each depth, and the deeper one is the lower. */
const freeBranches = allocate<i64>(MAX_CODE_BITS + 1);

/** Vorbis I, 3. */
@final
export class Codebook {
  dimensions: i32;
  /** Gives the number of an entry. */
  code: HuffmanCode;
  /** Those of all entries, one after another. A book of scalars has none. */
  vectors: Span<f32> = allocate<f32>(0);
  private entryCount: i32;

  constructor(dimensions: i32, lengths: Span<i32>, entryCount: i32) {
    this.dimensions = dimensions;
    this.entryCount = entryCount;
    this.code = buildCode(lengths, entryCount);
  }

  unpackVectors(values: Span<f32>, valueCount: i32, isLattice: bool, isSequence: bool): void {
    const vectors = allocate<f32>(this.entryCount * this.dimensions);
    for (let entry = 0, at = 0; entry < this.entryCount; entry++) {
      for (let element = 0, digits = entry; element < this.dimensions; element++, at++, digits /= valueCount) {
        const previous: f32 = isSequence && element > 0 ? vectors[at - 1] : 0;
        vectors[at] = values[isLattice ? digits % valueCount : at] + previous;
      }
    }
    this.vectors = vectors;
  }
}

/** Each entry in turn takes the lowest free code of its length (Vorbis I, 3.2.1). */
function buildCode(lengths: Span<i32>, count: i32): HuffmanCode {
  const codes = allocate<i32>(count);
  let usedCount = 0;
  let lastUsed = 0;
  for (let depth = 0; depth <= MAX_CODE_BITS; depth++) freeBranches[depth] = depth === 0 ? 0 : TAKEN;
  for (let entry = 0; entry < count; entry++) {
    const length = lengths[entry];
    if (length === 0) continue;
    let depth = length;
    while (freeBranches[depth] === TAKEN) if (--depth < 0) reject('a Vorbis codebook has more codes than fit');
    let code = freeBranches[depth];
    freeBranches[depth] = TAKEN;
    while (depth < length) {
      code *= 2;
      freeBranches[++depth] = code + 1;
    }
    codes[entry] = <i32>code;
    usedCount++;
    lastUsed = entry;
  }
  // A book with a single entry spends a bit on it, of either value.
  if (usedCount === 1 && lengths[lastUsed] === 1)
    return new HuffmanCode(pairOf(0, 1), pairOf(1, 1), 2, pairOf(lastUsed, lastUsed));
  return new HuffmanCode(codes, lengths, count, null);
}

function pairOf(first: i32, second: i32): Span<i32> {
  const pair = allocate<i32>(2);
  pair[0] = first;
  pair[1] = second;
  return pair;
}
