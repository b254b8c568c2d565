import { totalBytes, u32, u64, type ByteParts } from '../../foundation/byte-parts.js';
import { box, fullBox } from './box-builder.js';
import { BOX_HEADER_BYTES } from './boxes.js';
import { Tfhd } from './fragment.js';
import { buildRollGroup } from './indexed-movie.js';
import type { PlacedSample } from './table-builder.js';
import { Trun } from './track-run.js';

const SampleFlags = { SYNC: 0x0200_0000, DEPENDENT: 0x0101_0000 } as const;

/** The most that a moof and its mdat header take for themselves, for each track and for each sample. */
export const FragmentBytes = { FIXED: 32, TRACK: 112, SAMPLE: 16 } as const;

export type TimedSample = Omit<PlacedSample, 'position'>;

export interface FragmentRun {
  readonly trackId: number;
  readonly hasRollGroup: boolean;
  /** One at least. */
  readonly samples: readonly TimedSample[];
}

/** The moof for an mdat that follows it at once, and holds the runs in turn. */
export function buildFragment(sequenceNumber: number, runs: readonly FragmentRun[]): Uint8Array {
  const build = (dataOffset: number): ByteParts => {
    const trafs = runs.map((run) => {
      const traf = buildTrackFragment(run, dataOffset);
      for (const { sizeBytes } of run.samples) dataOffset += sizeBytes;
      return traf;
    });
    return box('moof', fullBox('mfhd', 0, 0, u32(sequenceNumber)), ...trafs);
  };
  return Buffer.concat(build(totalBytes(build(0)) + BOX_HEADER_BYTES));
}

function buildTrackFragment({ trackId, hasRollGroup, samples }: FragmentRun, dataOffset: number): ByteParts {
  const durations = samples.map(({ duration }) => duration);
  const sizes = samples.map(({ sizeBytes }) => sizeBytes);
  const flags = samples.map(({ isSync }) => (isSync ? SampleFlags.SYNC : SampleFlags.DEPENDENT));
  const offsets = samples.map(({ presentationTime, decodeTime }) => presentationTime - decodeTime);
  // A field gets a column only if some sample differs from its default.
  const columns = [
    { flag: Trun.DURATION, values: durations, usual: durations[0]! },
    { flag: Trun.SIZE, values: sizes, usual: sizes[0]! },
    { flag: Trun.FLAGS, values: flags, usual: flags[0]! },
    { flag: Trun.COMPOSITION, values: offsets, usual: 0 },
  ];
  const defaults = columns.slice(0, -1).map(({ usual }) => u32(usual));
  const varying = columns.filter(({ values, usual }) => values.some((value) => value !== usual));
  const rows = Buffer.alloc(4 * varying.length * samples.length);
  for (let row = 0, offset = 0; row < samples.length; row++) {
    for (const { values } of varying) offset = rows.writeUInt32BE(values[row]!, offset);
  }
  const runFlags = varying.reduce<number>((all, { flag }) => all | flag, Trun.OFFSET);
  return box(
    'traf',
    fullBox('tfhd', 0, Tfhd.BASE_IS_MOOF | Tfhd.DURATION | Tfhd.SIZE | Tfhd.FLAGS, u32(trackId), defaults),
    fullBox('tfdt', 1, 0, u64(samples[0]!.decodeTime)),
    fullBox('trun', 0, runFlags, u32(samples.length), u32(dataOffset), rows),
    hasRollGroup ? buildRollGroup(samples.length) : [],
  );
}
