import type { Box } from './boxes.js';
import type { Mp4Track } from './movie.js';
import { pcmGrouping, type SampleList } from './sample-list.js';
import { readDataOffset, TrackRun, type SampleDefaults } from './track-run.js';

export const Tfhd = {
  BASE_OFFSET: 1,
  DESCRIPTION: 2,
  DURATION: 8,
  SIZE: 0x10,
  FLAGS: 0x20,
  BASE_IS_MOOF: 0x2_0000,
} as const;

/** The samples that one box indexes: a moof, or the moov, which counts as the first fragment of every file. */
export interface Fragment {
  /** The position of the box, and the one after it. */
  readonly start: number;
  readonly end: number;
  /** The position after the last of its samples. */
  readonly dataEnd: number;
  /** By track ID. No list is empty. */
  readonly lists: ReadonlyMap<number, readonly SampleList[]>;
  /** By track ID, the decoding time at which the next fragment goes on unless it says otherwise. */
  readonly endTimes: ReadonlyMap<number, number>;
  /** It states its own times, so it can be read without the fragments before it. */
  readonly isTimed: boolean;
}

/** The defaults of each track, by its ID, from an mvex box. */
export function readTrackDefaults(mvex: Box): Map<number, SampleDefaults> {
  return new Map(
    mvex.all('trex').map((trex) => {
      const { reader } = trex.full();
      const id = reader.u32();
      return [id, { description: reader.u32(), duration: reader.u32(), sizeBytes: reader.u32(), flags: reader.u32() }];
    }),
  );
}

export interface FragmentContext {
  readonly tracks: readonly Mp4Track[];
  readonly defaults: ReadonlyMap<number, SampleDefaults>;
}

/** `startTimes` are the `endTimes` of the fragment before, where that is known. */
export function readFragment(
  moof: Box,
  { start, end }: { start: number; end: number },
  context: FragmentContext,
  startTimes: ReadonlyMap<number, number>,
): Fragment {
  const lists = new Map<number, SampleList[]>();
  const endTimes = new Map(startTimes);
  let isTimed = true;
  let position = start;
  let dataEnd = end;
  for (const traf of moof.all('traf')) {
    const { reader, flags } = traf.require('tfhd').full();
    const id = reader.u32();
    const [firstRun] = traf.all('trun');
    // Some writers count from the moof without saying so; the offset then meets the data before it exactly.
    const countsFromMoof = flags & Tfhd.BASE_IS_MOOF || (firstRun && readDataOffset(firstRun) === position - start);
    const implicitBase = countsFromMoof ? start : position;
    const basePosition = flags & Tfhd.BASE_OFFSET ? reader.u64() : implicitBase;
    const trex = context.defaults.get(id);
    const field = (flag: number, fallback = 0): number => (flags & flag ? reader.u32() : fallback);
    const defaults = {
      description: Math.max(0, field(Tfhd.DESCRIPTION, trex?.description) - 1),
      duration: field(Tfhd.DURATION, trex?.duration),
      sizeBytes: field(Tfhd.SIZE, trex?.sizeBytes),
      flags: field(Tfhd.FLAGS, trex?.flags),
    };
    const track = context.tracks.find((candidate) => candidate.id === id);
    const pcm = pcmGrouping(track?.formats[defaults.description]);
    const runContext = { defaults, basePosition, pcm, allSync: track?.allSync ?? true };
    const tfdt = traf.find('tfdt')?.full();
    isTimed &&= tfdt !== undefined || lists.has(id);
    let time = tfdt ? (tfdt.version === 1 ? tfdt.reader.i64() : tfdt.reader.u32()) : (endTimes.get(id) ?? 0);
    const runs = lists.get(id) ?? [];
    position = basePosition;
    // Runs of a track that is not known are read too: the next track's data may follow theirs.
    for (const trun of traf.all('trun')) {
      const run = new TrackRun(trun, runContext, position, time);
      ({ dataEnd: position, endTime: time } = run);
      dataEnd = Math.max(dataEnd, position);
      if (run.length > 0) runs.push(run);
    }
    if (!track) continue;
    if (runs.length > 0) lists.set(id, runs);
    endTimes.set(id, time);
  }
  return { start, end, dataEnd, lists, endTimes, isTimed };
}
