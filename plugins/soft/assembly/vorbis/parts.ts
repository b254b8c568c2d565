// Lets the host build what a set-up header describes. It has checked every number and reference.
import { Span } from '../span';
import { Channel } from './channel';
import { Codebook } from './codebook';
import { Floor } from './floor';
import { Floor0 } from './floor-0';
import { Floor1, Partition } from './floor-1';
import { Mapping, Submap } from './mapping';
import { Residue } from './residue';

export function vorbisChannel(maxLines: i32): Channel {
  return new Channel(maxLines);
}

export function vorbisCodebook(dimensions: i32, lengths: Span<i32>, entryCount: i32): Codebook {
  return new Codebook(dimensions, lengths, entryCount);
}

export function vorbisUnpackVectors(
  book: Codebook,
  values: Span<f32>,
  valueCount: i32,
  isLattice: bool,
  isSequence: bool,
): void {
  book.unpackVectors(values, valueCount, isLattice, isSequence);
}

export function vorbisFloor0(
  order: i32,
  rate: i32,
  barkMapSize: i32,
  amplitudeBits: i32,
  amplitudeOffset: i32,
  books: Span<Codebook>,
  bookCount: i32,
  maxLines: i32,
): Floor {
  return new Floor0(order, rate, barkMapSize, amplitudeBits, amplitudeOffset, books, bookCount, maxLines);
}

export function vorbisPartition(
  dimensions: i32,
  subclassBits: i32,
  master: Codebook | null,
  subclasses: Span<Codebook | null>,
): Partition {
  return new Partition(dimensions, subclassBits, master, subclasses);
}

export function vorbisFloor1(
  multiplier: i32,
  partitions: Span<Partition>,
  partitionCount: i32,
  postCount: i32,
  lines: Span<i32>,
  sorted: Span<i32>,
  leftPosts: Span<i32>,
  rightPosts: Span<i32>,
): Floor {
  return new Floor1(multiplier, partitions, partitionCount, postCount, lines, sorted, leftPosts, rightPosts);
}

export function vorbisResidue(
  type: i32,
  begin: i32,
  end: i32,
  partitionSize: i32,
  classBook: Codebook,
  classCount: i32,
  passCount: i32,
  books: Span<Codebook | null>,
): Residue {
  return new Residue(type, begin, end, partitionSize, classBook, classCount, passCount, books);
}

export function vorbisSubmap(residue: Residue, channels: Span<Channel>, channelCount: i32): Submap {
  return new Submap(residue, channels, channelCount);
}

export function vorbisMapping(
  floors: Span<Floor>,
  submaps: Span<Submap>,
  submapCount: i32,
  magnitudes: Span<Channel>,
  angles: Span<Channel>,
  couplingCount: i32,
): Mapping {
  return new Mapping(floors, submaps, submapCount, magnitudes, angles, couplingCount);
}
