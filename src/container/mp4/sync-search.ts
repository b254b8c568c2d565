import type { FragmentIndex } from './fragment-index.js';
import type { Fragment } from './fragment.js';
import type { Mp4Track } from './movie.js';
import type { IndexedSample } from './sample-list.js';

/** Names a sample of a track: its fragment, which of the track's lists there, and its index in that list. */
export interface SamplePlace {
  readonly fragment: Fragment;
  readonly list: number;
  readonly index: number;
}

export function sampleAt({ id }: Mp4Track, { fragment, list, index }: SamplePlace): IndexedSample | undefined {
  return fragment.lists.get(id)?.[list]?.at(index);
}

/** The last sync sample that is presented at or before `time`, or else the start of the track. */
export async function findSyncAtOrBefore(
  fragments: FragmentIndex,
  track: Mp4Track,
  time: number,
): Promise<SamplePlace> {
  // The sync sample may lie in an earlier fragment than the time does, so each try starts twice as far back.
  for (let from = time, lookBack = track.timescale, searched = Infinity; ; lookBack *= 2) {
    const first = await fragments.near(track, from);
    const found = first.start < searched ? await walkToSync(fragments, track, first, time) : undefined;
    if (found) return found;
    if (first === fragments.origin) return { fragment: first, list: 0, index: 0 };
    searched = Math.min(searched, first.start);
    from = Math.min(from, first.endTimes.get(track.id) ?? from) - lookBack;
  }
}

/** The first sync sample after a place. */
export async function findSyncAfter(
  fragments: FragmentIndex,
  { id }: Mp4Track,
  place: SamplePlace,
): Promise<SamplePlace | undefined> {
  let { list, index } = place;
  index++;
  for (let fragment: Fragment | undefined = place.fragment; fragment; list = index = 0) {
    const lists = fragment.lists.get(id) ?? [];
    for (; list < lists.length; list++, index = 0) {
      const sync = lists[list]!.syncFrom(index);
      if (sync !== undefined) return { fragment, list, index: sync };
    }
    fragment = await fragments.nextWith(id, fragment);
  }
  return undefined;
}

async function walkToSync(
  fragments: FragmentIndex,
  { id }: Mp4Track,
  first: Fragment,
  time: number,
): Promise<SamplePlace | undefined> {
  let found: SamplePlace | undefined;
  for (let fragment: Fragment | undefined = first; fragment; fragment = await fragments.nextWith(id, fragment)) {
    for (const [list, samples] of (fragment.lists.get(id) ?? []).entries()) {
      const index = samples.syncAtOrBefore(time);
      if (index !== undefined) found = { fragment, list, index };
      else if (samples.startTime > time) return found;
    }
  }
  return found;
}
