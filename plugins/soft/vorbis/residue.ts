import { damagedSetup, type VorbisResidue } from '../../../src/media/codec-config/vorbis-setup.js';
import { damaged } from '../audio-codec.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { partAt, vectorBookAt, type Codebook } from './codebook.js';

const ResidueType = { STRIDED: 0, IN_ORDER: 1, CHANNELS_INTERLEAVED: 2 } as const;

/** What a residue fills in. */
export interface ResidueChannel {
  /** All zeros beforehand. */
  readonly spectrum: Float32Array;
  readonly hasResidue: boolean;
}

/** Room to work in, which all residues of a stream share. */
export class ResidueScratch {
  readonly classes: Uint8Array;
  readonly interleaved: Float32Array;
  readonly targets: Float32Array[] = [];

  /** `lineCount` is that of a long block, over all channels. */
  constructor(lineCount: number) {
    this.classes = new Uint8Array(lineCount);
    this.interleaved = new Float32Array(lineCount);
  }
}

/** The fine structure of spectra: partitions, each of a class, that several passes add vectors to (Vorbis I, 8). */
export class Residue {
  private readonly classBook: Codebook;
  /** For each pass, the book of each class. */
  private readonly passes: readonly (readonly (Codebook | undefined)[])[];

  constructor(
    private readonly setup: VorbisResidue,
    codebooks: readonly Codebook[],
    private readonly scratch: ResidueScratch,
  ) {
    const { type, books, classBook } = setup;
    this.classBook = partAt(codebooks, classBook);
    if (type > ResidueType.CHANNELS_INTERLEAVED || this.classBook.dimensions === 0) throw damagedSetup();
    const passCount = Math.max(...books.map((row) => row.findLastIndex((index) => index >= 0) + 1));
    this.passes = Array.from({ length: Math.max(1, passCount) }, (_, pass) =>
      books.map((row) => (row[pass]! < 0 ? undefined : vectorBookAt(codebooks, row[pass]!))),
    );
  }

  /** A packet may end early: what it has given by then stands. */
  decode(bits: PacketBits, channels: readonly ResidueChannel[], lineCount: number): void {
    const { targets, interleaved } = this.scratch;
    let targetCount = 0;
    for (const { spectrum, hasResidue } of channels) if (hasResidue) targets[targetCount++] = spectrum;
    if (targetCount === 0) return;
    const stride = channels.length;
    if (this.setup.type !== ResidueType.CHANNELS_INTERLEAVED || stride === 1) {
      return this.decodeTargets(bits, targetCount, lineCount);
    }
    const codedLines = Math.min(lineCount, Math.ceil(this.setup.end / stride));
    targets[0] = interleaved.fill(0, 0, codedLines * stride);
    this.decodeTargets(bits, 1, lineCount * stride);
    for (let channel = 0; channel < stride; channel++) {
      const { spectrum } = channels[channel]!;
      for (let line = 0, at = channel; line < codedLines; line++, at += stride) spectrum[line] = interleaved[at]!;
    }
  }

  private decodeTargets(bits: PacketBits, targetCount: number, length: number): void {
    const { type, begin, end, partitionSize } = this.setup;
    const { classes, targets } = this.scratch;
    const { passes, classBook } = this;
    const partitionCount = Math.floor((Math.min(end, length) - begin) / partitionSize);
    for (let pass = 0; pass < passes.length; pass++) {
      const books = passes[pass]!;
      for (let partition = 0, classified = 0; partition < partitionCount; partition++) {
        if (pass === 0 && partition === classified) {
          if (!this.readClasses(bits, targetCount, partition, partitionCount)) return;
          classified += classBook.dimensions;
        }
        for (let target = 0; target < targetCount; target++) {
          const book = books[classes[partition * targetCount + target]!];
          if (!book) continue;
          const from = begin + partition * partitionSize;
          if (type === ResidueType.STRIDED) addStrided(bits, book, targets[target]!, from, partitionSize);
          else addInOrder(bits, book, targets[target]!, from, from + partitionSize);
          if (bits.isOverrun) return;
        }
      }
    }
  }

  /** One code gives the classes of several partitions, as its digits. */
  private readClasses(bits: PacketBits, targetCount: number, first: number, partitionCount: number): boolean {
    const { classes } = this.scratch;
    const { code, dimensions } = this.classBook;
    const classCount = this.setup.books.length;
    for (let target = 0; target < targetCount; target++) {
      let digits = code.decode(bits);
      if (endsHere(bits, digits)) return false;
      for (let partition = first + dimensions - 1; partition >= first; partition--) {
        const rest = (digits / classCount) | 0;
        if (partition < partitionCount) classes[partition * targetCount + target] = digits - rest * classCount;
        digits = rest;
      }
    }
    return true;
  }
}

function endsHere(bits: PacketBits, entry: number): boolean {
  if (bits.isOverrun) return true;
  if (entry < 0) throw damaged('a Vorbis residue has an invalid code');
  return false;
}

function addInOrder(bits: PacketBits, book: Codebook, target: Float32Array, from: number, to: number): void {
  const { code, dimensions, vectors } = book;
  for (let line = from; line < to;) {
    const entry = code.decode(bits);
    if (endsHere(bits, entry)) return;
    const at = Math.imul(entry, dimensions);
    const count = Math.min(to - line, dimensions);
    // Most books have one, two or four dimensions, for which a loop costs more than the sums.
    target[line]! += vectors[at]!;
    if (count > 1) target[line + 1]! += vectors[at + 1]!;
    if (count > 2) target[line + 2]! += vectors[at + 2]!;
    if (count > 3) target[line + 3]! += vectors[at + 3]!;
    for (let element = 4; element < count; element++) target[line + element]! += vectors[at + element]!;
    line += count;
  }
}

function addStrided(bits: PacketBits, book: Codebook, target: Float32Array, from: number, size: number): void {
  const { code, dimensions, vectors } = book;
  const stride = Math.floor(size / dimensions);
  for (let first = from; first < from + stride; first++) {
    const entry = code.decode(bits);
    if (endsHere(bits, entry)) return;
    for (let element = 0; element < dimensions; element++) {
      target[first + element * stride]! += vectors[entry * dimensions + element]!;
    }
  }
}
