import { Bits, wordAt } from '../dsp/bits';
import { lengthOf, symbolOf } from '../dsp/huffman';
import { add, evens, odds } from '../dsp/vector';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { Channel } from './channel';
import { Codebook } from './codebook';

const enum ResidueType {
  STRIDED,
  IN_ORDER,
  CHANNELS_INTERLEAVED,
}
const INVALID = 'a Vorbis residue has an invalid code';

// Room to work in, which all residues share.
let classes = allocate<u8>(0);
let interleaved = allocate<f32>(0);
let targets = allocate<Span<f32>>(0);

export function prepareResidues(channelCount: i32, maxLines: i32): void {
  classes = allocate<u8>(channelCount * maxLines);
  interleaved = allocate<f32>(channelCount * maxLines);
  targets = allocate<Span<f32>>(channelCount);
}

/** The fine structure of spectra: partitions, each of a class, that several passes add vectors to (Vorbis I, 8). */
export class Residue {
  /** `books` has, for each pass, the book of each class. */
  constructor(
    private type: ResidueType,
    private begin: i32,
    private end: i32,
    private partitionSize: i32,
    private classBook: Codebook,
    private classCount: i32,
    private passCount: i32,
    private books: Span<Codebook | null>,
  ) {}

  /** The spectra are all zeros beforehand. A packet may end early: what it has given by then stands. */
  decode(channels: Span<Channel>, channelCount: i32, lineCount: i32): void {
    let targetCount = 0;
    for (let index = 0; index < channelCount; index++) {
      if (channels[index].hasResidue) targets[targetCount++] = channels[index].spectrum;
    }
    if (targetCount === 0) return;
    if (this.type !== ResidueType.CHANNELS_INTERLEAVED || channelCount === 1)
      return this.decodeTargets(targetCount, lineCount);
    interleaved.clear(lineCount * channelCount);
    targets[0] = interleaved;
    this.decodeTargets(1, lineCount * channelCount);
    deinterleave(channels, channelCount, lineCount);
  }

  private decodeTargets(targetCount: i32, length: i32): void {
    const size = this.partitionSize;
    const partitionCount = (min(this.end, length) - this.begin) / size;
    for (let pass = 0; pass < this.passCount; pass++) {
      const books = this.books.from(pass * this.classCount);
      for (let partition = 0, classified = 0; partition < partitionCount; partition++) {
        if (pass === 0 && partition === classified) {
          if (!this.readClasses(targetCount, partition, partitionCount)) return;
          classified += this.classBook.dimensions;
        }
        for (let target = 0; target < targetCount; target++) {
          const book = books[classes[partition * targetCount + target]];
          if (!book) continue;
          addPartition(
            book,
            targets[target].from(this.begin + partition * size),
            size,
            this.type === ResidueType.STRIDED,
          );
          if (Bits.isOverrun()) return;
        }
      }
    }
  }

  /** One code gives the classes of several partitions, as its digits. */
  private readClasses(targetCount: i32, first: i32, partitionCount: i32): bool {
    for (let target = 0; target < targetCount; target++) {
      let digits = this.classBook.code.read();
      if (endsHere(digits)) return false;
      for (let partition = first + this.classBook.dimensions - 1; partition >= first; partition--) {
        const rest = digits / this.classCount;
        if (partition < partitionCount)
          classes[partition * targetCount + target] = <u8>(digits - rest * this.classCount);
        digits = rest;
      }
    }
    return true;
  }
}

function endsHere(entry: i32): bool {
  if (entry < 0 && !Bits.isOverrun()) reject(INVALID);
  return Bits.isOverrun();
}

function addPartition(book: Codebook, lines: Span<f32>, size: i32, isStrided: bool): void {
  const dimensions = book.dimensions;
  // What encoders make gets a loop of its own.
  if (!isStrided && (size & 3) === 0) {
    if (dimensions === 1) return addShortVectors(book, 1, lines, lines.from(size));
    if (dimensions === 2) return addShortVectors(book, 2, lines, lines.from(size));
    if (dimensions === 4) return addShortVectors(book, 4, lines, lines.from(size));
  }
  const elementStep = isStrided ? size / dimensions : 1;
  const vectorStep = isStrided ? 1 : dimensions;
  const firstsEnd = isStrided ? elementStep : size;
  for (let first = 0; first < firstsEnd; first += vectorStep) {
    const entry = book.code.read();
    if (endsHere(entry)) return;
    const vector = book.vectors.from(entry * dimensions);
    for (let element = 0, line = first; element < dimensions && line < size; element++, line += elementStep) {
      lines[line] += vector[element];
    }
  }
}

// @inline
function addShortVectors(book: Codebook, dimensions: i32, first: Span<f32>, end: Span<f32>): void {
  const code = book.code;
  const vectors = book.vectors;
  const origin = Bits.origin;
  const endBits = Bits.end;
  let position = Bits.position;
  let early = wordAt(origin, position);
  for (let lines = first; lines !== end; lines = lines.from(dimensions)) {
    const word = wordAt(origin, position);
    const entry = code.lookUp(early, word);
    if (entry === 0) reject(INVALID);
    early = word << lengthOf(entry);
    position += lengthOf(entry);
    if (position > endBits) break;
    const vector = vectors.from(symbolOf(entry) * dimensions);
    if (dimensions === 1) {
      lines[0] += vector[0];
    } else if (dimensions === 2) {
      const sum = add(v128.load64_zero(lines.addressOf(0)), v128.load64_zero(vector.addressOf(0)));
      v128.store64_lane(lines.addressOf(0), sum, 0);
    } else {
      lines.setVector(0, add(lines.vector(0), vector.vector(0)));
    }
  }
  Bits.position = position;
}

function deinterleave(channels: Span<Channel>, channelCount: i32, lineCount: i32): void {
  const source = interleaved;
  if (channelCount === 2) {
    const first = channels[0].spectrum;
    const second = channels[1].spectrum;
    for (let line = 0; line < lineCount; line += 4) {
      const low = source.vector(2 * line);
      const high = source.vector(2 * line + 4);
      first.setVector(line, evens(low, high));
      second.setVector(line, odds(low, high));
    }
    return;
  }
  for (let channel = 0; channel < channelCount; channel++) {
    const spectrum = channels[channel].spectrum;
    for (let line = 0; line < lineCount; line++) spectrum[line] = source[line * channelCount + channel];
  }
}
