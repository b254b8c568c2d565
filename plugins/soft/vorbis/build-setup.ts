import { MediaError } from '../../../src/foundation/errors.js';
import {
  damagedSetup,
  type VorbisCodebook,
  type VorbisFloor0,
  type VorbisFloor1,
  type VorbisMapping,
  type VorbisResidue,
} from '../../../src/media/codec-config/vorbis-setup.js';
import type { VorbisConfig } from '../../../src/media/codec-config/vorbis.js';
import type { Address, CodecModule } from '../codec-module.js';
import type { VorbisCalls } from './vorbis-calls.js';

/** Of all codebooks together, once their vectors are written out. */
const MAX_VECTOR_VALUES = 2 ** 22;
const MAX_RESIDUE_TYPE = 2;

type Module = CodecModule<VorbisCalls>;

export interface Mode {
  readonly isLong: boolean;
  readonly mapping: Address;
}

/** Checks a set-up header and builds it in the module. `order` gives the coded channel for each of the output. */
export function buildSetup(module: Module, config: VorbisConfig, order: readonly number[] | undefined): Mode[] {
  const { channelCount, shortBlockFrames, longBlockFrames } = config;
  const maxLines = longBlockFrames / 2;
  const channels = Array.from({ length: channelCount }, () => module.calls.vorbisChannel(maxLines));
  const ordered = module.store(order?.map((index) => channels[index]!) ?? channels);
  module.calls.vorbisOpen(module.store(channels), ordered, channelCount, shortBlockFrames, longBlockFrames);
  const books = new Codebooks(module, config.codebooks);
  const floors = config.floors.map((floor) =>
    floor.type === 0 ? buildFloor0(module, floor, books, maxLines) : buildFloor1(module, floor, books),
  );
  const residues = config.residues.map((residue) => buildResidue(module, residue, books));
  const mappings = config.mappings.map((mapping) => buildMapping(module, mapping, channels, floors, residues));
  return config.modes.map(({ isLong, mapping }) => ({ isLong, mapping: partAt(mappings, mapping) }));
}

/** The part of a set-up header that another refers to. */
function partAt<Part>(parts: readonly Part[], index: number): Part {
  const part = parts[index];
  if (part === undefined) throw damagedSetup();
  return part;
}

/** An index of -1 is no book. */
class Codebooks {
  private readonly addresses: readonly Address[];

  constructor(
    module: Module,
    readonly descriptions: readonly VorbisCodebook[],
  ) {
    if (descriptions.reduce((sum, book) => sum + vectorValues(book), 0) > MAX_VECTOR_VALUES) {
      throw new MediaError('limit', `its Vorbis codebooks have more than ${MAX_VECTOR_VALUES} values`);
    }
    this.addresses = descriptions.map(({ dimensions, lengths, lookup }) => {
      const book = module.calls.vorbisCodebook(dimensions, module.store(lengths), lengths.length);
      if (!lookup) return book;
      const { values, isLattice, isSequence } = lookup;
      module.calls.vorbisUnpackVectors(book, module.store(values), values.length, isLattice, isSequence);
      return book;
    });
  }

  at(index: number): Address {
    return index < 0 ? 0 : partAt(this.addresses, index);
  }

  withVectorsAt(index: number): Address {
    if (index >= 0 && vectorValues(partAt(this.descriptions, index)) === 0) throw damagedSetup();
    return this.at(index);
  }
}

const vectorValues = ({ lookup, lengths, dimensions }: VorbisCodebook): number =>
  lookup ? lengths.length * dimensions : 0;

function buildFloor0(module: Module, floor: VorbisFloor0, books: Codebooks, maxLines: number): Address {
  const { order, rate, barkMapSize, amplitudeBits, amplitudeOffset } = floor;
  if (order === 0 || rate === 0 || barkMapSize === 0) throw damagedSetup();
  const list = module.store(floor.books.map((index) => books.withVectorsAt(index)));
  return module.calls.vorbisFloor0(
    order,
    rate,
    barkMapSize,
    amplitudeBits,
    amplitudeOffset,
    list,
    floor.books.length,
    maxLines,
  );
}

function buildFloor1(module: Module, floor: VorbisFloor1, books: Codebooks): Address {
  const { multiplier, postLines: lines } = floor;
  if (new Set(lines).size < lines.length) throw damagedSetup();
  const partitions = floor.partitions.map(({ dimensions, subclassBits, masterBook, subclassBooks }) => {
    const subclasses = module.store(subclassBooks.map((index) => books.at(index)));
    return module.calls.vorbisPartition(dimensions, subclassBits, books.at(masterBook), subclasses);
  });
  const sorted = [...lines.keys()].sort((a, b) => lines[a]! - lines[b]!);
  return module.calls.vorbisFloor1(
    multiplier,
    module.store(partitions),
    partitions.length,
    lines.length,
    module.store(lines),
    module.store(sorted),
    module.store(lines.map((line, post) => sorted.findLast((other) => other < post && lines[other]! < line) ?? 0)),
    module.store(lines.map((line, post) => sorted.find((other) => other < post && lines[other]! > line) ?? 0)),
  );
}

function buildResidue(module: Module, residue: VorbisResidue, books: Codebooks): Address {
  const { type, begin, end, partitionSize, classBook, books: classes } = residue;
  if (type > MAX_RESIDUE_TYPE || partAt(books.descriptions, classBook).dimensions === 0) throw damagedSetup();
  const passCount = Math.max(1, ...classes.map((passes) => passes.findLastIndex((index) => index >= 0) + 1));
  const byPass = Array.from({ length: passCount }, (_, pass) =>
    classes.map((passes) => books.withVectorsAt(passes[pass]!)),
  );
  const list = module.store(byPass.flat());
  return module.calls.vorbisResidue(
    type,
    begin,
    end,
    partitionSize,
    books.at(classBook),
    classes.length,
    passCount,
    list,
  );
}

function buildMapping(
  module: Module,
  { couplings, channelSubmaps, submaps }: VorbisMapping,
  channels: readonly Address[],
  floors: readonly Address[],
  residues: readonly Address[],
): Address {
  if (couplings.some(({ magnitude, angle }) => magnitude === angle)) throw damagedSetup();
  const built = submaps.map(({ residue }, submap) => {
    const members = channels.filter((_, channel) => channelSubmaps[channel] === submap);
    return module.calls.vorbisSubmap(partAt(residues, residue), module.store(members), members.length);
  });
  return module.calls.vorbisMapping(
    module.store(channelSubmaps.map((submap) => partAt(floors, partAt(submaps, submap).floor))),
    module.store(built),
    built.length,
    module.store(couplings.map(({ magnitude }) => partAt(channels, magnitude))),
    module.store(couplings.map(({ angle }) => partAt(channels, angle))),
    couplings.length,
  );
}
