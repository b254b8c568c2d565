import { ticksToUs, usToTicks } from '../../foundation/time.js';
import { bisect, countLeading } from '../search.js';
import { readHints, type Hint } from './fragment-hints.js';
import type { FragmentReader } from './fragment-reader.js';
import type { Fragment } from './fragment.js';
import type { Mp4Track } from './movie.js';

/** A stretch this short is quicker to walk than to halve. */
const WALK_BYTES = 1024 * 1024;
/** How many fragments in a row may lack a track before a search looks for it elsewhere. */
const MAX_FRAGMENTS_WITHOUT_TRACK = 16;
/** The end of a file is searched for its last fragments in stretches that grow from the first size to the last. */
const TailBytes = { FIRST: 256 * 1024, FOR_EVERY_TRACK: 4 * 1024 * 1024, LAST: 256 * 1024 * 1024 } as const;
/** How many fragments that do not state their times are read to learn the duration. */
const MAX_WALK_FOR_DURATION = 256;

type Bookmark = Pick<Fragment, 'end' | 'endTimes'>;

/** Finds the fragment for a time without reading them all. A file with no fragments has only `origin`. */
export class FragmentIndex {
  /** Hears of each fragment that a walk passes. */
  onFragment: ((fragment: Fragment) => void) | undefined;
  private hints: Map<number, Hint[]> | undefined;
  /** Places passed so far in a file whose fragments do not state their times, at least WALK_BYTES apart. */
  private readonly bookmarks: Bookmark[] = [];
  /** By track ID, the position of the last fragment that has it, once a walk has met the end of the file. */
  private readonly lastStarts = new Map<number, number>();

  constructor(
    readonly origin: Fragment,
    /** Undefined unless the file is fragmented. */
    readonly moofs: FragmentReader | undefined,
    private readonly tracks: readonly Mp4Track[],
  ) {}

  async after(fragment: Bookmark): Promise<Fragment | undefined> {
    const next = await this.moofs?.after(fragment);
    if (next) this.onFragment?.(next);
    if (next && !next.isTimed && next.end >= (this.bookmarks.at(-1)?.end ?? 0) + WALK_BYTES) {
      this.bookmarks.push({ end: next.end, endTimes: next.endTimes });
    }
    return next;
  }

  /** The next fragment that has samples of a track. */
  async nextWith(id: number, fragment: Fragment): Promise<Fragment | undefined> {
    if (fragment.start >= (this.lastStarts.get(id) ?? Infinity)) return undefined;
    let next = await this.after(fragment);
    while (next && !next.lists.has(id)) next = await this.after(next);
    if (!next) this.lastStarts.set(id, fragment.start);
    return next;
  }

  /** A fragment from which a short walk forward reaches a decoding time of a track. */
  async near(track: Mp4Track, time: number): Promise<Fragment> {
    const { origin, moofs, bookmarks } = this;
    const first = time < track.samples.endTime ? undefined : await this.after(origin);
    if (!first || !moofs) return origin;
    if (first.isTimed) return this.search(moofs, track, time);
    const passed = countLeading(bookmarks.length, (index) => (bookmarks[index]!.endTimes.get(track.id) ?? 0) <= time);
    return (passed > 0 ? await this.after(bookmarks[passed - 1]!) : undefined) ?? origin;
  }

  /** By track ID, the end of presentation in the last fragments. Undefined where they cannot be found quickly. */
  async findEnds(ids: readonly number[]): Promise<Map<number, number> | undefined> {
    const { origin, moofs } = this;
    const first = await this.after(origin);
    if (!first || !moofs) return new Map();
    if (!first.isTimed) return (await this.endsFrom(first, MAX_WALK_FOR_DURATION)) ?? this.endsFromHints(moofs);
    const { sizeBytes } = moofs.reader.source;
    if (sizeBytes === undefined) return undefined;
    let ends: Map<number, number> | undefined;
    for (let tailBytes: number = TailBytes.FIRST, to = sizeBytes; tailBytes <= TailBytes.LAST; tailBytes *= 2) {
      const from = sizeBytes - tailBytes;
      if (from <= first.start) return this.endsFrom(first, Infinity);
      const found = await moofs.search(from, to);
      if (found) ends = await this.endsFrom(found, Infinity);
      if (ends && (tailBytes >= TailBytes.FOR_EVERY_TRACK || ids.every((id) => ends?.has(id)))) break;
      to = from;
    }
    return ends;
  }

  private async endsFrom(first: Fragment, maxFragments: number): Promise<Map<number, number> | undefined> {
    const ends = new Map<number, number>();
    let fragment: Fragment | undefined = first;
    for (let count = 0; fragment; fragment = await this.after(fragment)) {
      if (count++ === maxFragments) return undefined;
      for (const [id, lists] of fragment.lists) {
        for (const list of lists) ends.set(id, Math.max(ends.get(id) ?? -Infinity, list.presentationEnd));
      }
    }
    return ends;
  }

  /** The last hint gives the time that its fragment does not. */
  private async endsFromHints(moofs: FragmentReader): Promise<Map<number, number> | undefined> {
    const ends = new Map<number, number>();
    for (const { id, timescale } of this.tracks) {
      const last = (await this.hintsOf(moofs, id)).at(-1);
      if (!last) continue;
      const fragment = await moofs.search(last.position, Infinity);
      ends.set(id, usToTicks(last.timeUs, timescale) + (fragment?.endTimes.get(id) ?? 0));
    }
    return ends.size > 0 ? ends : undefined;
  }

  private async hintsOf({ reader }: FragmentReader, id: number): Promise<readonly Hint[]> {
    this.hints ??= await readHints(reader, this.origin.end, this.tracks);
    return this.hints.get(id) ?? [];
  }

  /** Tries the hints, and then halves the part of the file that they leave open. */
  private async search(moofs: FragmentReader, track: Mp4Track, time: number): Promise<Fragment> {
    const probe = async (from: number, to: number): Promise<Fragment | undefined> => {
      let fragment = await moofs.search(from, to);
      for (let count = 0; fragment && count < MAX_FRAGMENTS_WITHOUT_TRACK; count++) {
        const list = fragment.lists.get(track.id)?.[0];
        if (list) return fragment.isTimed && list.startTime <= time ? fragment : undefined;
        fragment = await this.after(fragment);
      }
      return undefined;
    };
    const hints = await this.hintsOf(moofs, track.id);
    const timeUs = ticksToUs(time, track.timescale);
    const passed = countLeading(hints.length, (index) => hints[index]!.timeUs <= timeUs);
    const hinted = passed > 0 ? await probe(hints[passed - 1]!.position, Infinity) : undefined;
    if (hinted && passed < hints.length) return hinted;
    const start = hinted ?? this.origin;
    const found = await bisect({
      from: start.dataEnd,
      to: moofs.reader.source.sizeBytes ?? 0,
      withinBytes: WALK_BYTES,
      probe,
      positionAfter: ({ dataEnd }) => dataEnd,
    });
    return found ?? start;
  }
}
