import type { Address } from '../codec-module.js';

/** The exports of `assembly/vorbis/`. A list is the address of a table, and its length is another argument. */
export interface VorbisCalls {
  /** `ordered` has the channels of `coded` in the order of the output. */
  vorbisOpen(coded: Address, ordered: Address, channelCount: number, shortFrames: number, longFrames: number): void;
  /** Reads a packet after its mode and window flags. Gives how many frames it has put out. */
  vorbisDecodeBlock(mapping: Address, isLong: boolean): number;
  vorbisSilentBlock(isLong: boolean): number;
  vorbisFlush(): void;

  // Each of these builds a part of the set-up, as the class of its name describes it. They trust their arguments.
  vorbisChannel(maxLines: number): Address;
  vorbisCodebook(dimensions: number, lengths: Address, entryCount: number): Address;
  vorbisUnpackVectors(
    book: Address,
    values: Address,
    valueCount: number,
    isLattice: boolean,
    isSequence: boolean,
  ): void;
  vorbisFloor0(
    order: number,
    rate: number,
    barkMapSize: number,
    amplitudeBits: number,
    amplitudeOffset: number,
    books: Address,
    bookCount: number,
    maxLines: number,
  ): Address;
  vorbisPartition(dimensions: number, subclassBits: number, master: Address, subclasses: Address): Address;
  vorbisFloor1(
    multiplier: number,
    partitions: Address,
    partitionCount: number,
    postCount: number,
    lines: Address,
    sorted: Address,
    leftPosts: Address,
    rightPosts: Address,
  ): Address;
  vorbisResidue(
    type: number,
    begin: number,
    end: number,
    partitionSize: number,
    classBook: Address,
    classCount: number,
    passCount: number,
    books: Address,
  ): Address;
  vorbisSubmap(residue: Address, channels: Address, channelCount: number): Address;
  vorbisMapping(
    floors: Address,
    submaps: Address,
    submapCount: number,
    magnitudes: Address,
    angles: Address,
    couplingCount: number,
  ): Address;
}
