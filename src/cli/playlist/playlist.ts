import type { MediaError } from '../../foundation/errors.js';

export interface PlaylistItem {
  readonly input: string;
  /** What its playlist calls it. */
  readonly title?: string;
  /** It is a pipe, and is gone once it has been read. */
  readonly playsOnce?: boolean;
  /** It is known not to play, and must not be opened. */
  readonly error?: MediaError;
}

export interface PlaylistOptions {
  readonly shuffle?: boolean;
  readonly loopPlaylist?: boolean;
}

export type Direction = 1 | -1;

/** The order of the items. */
export class Playlist {
  readonly items: readonly PlaylistItem[];
  private readonly loops: boolean;
  private readonly retired = new Set<PlaylistItem>();

  constructor(
    items: readonly PlaylistItem[],
    { shuffle, loopPlaylist = false }: PlaylistOptions,
    random = Math.random,
  ) {
    this.items = shuffle ? shuffled(items, random) : items;
    this.loops = loopPlaylist;
  }

  /** The index of the item that comes after or before the one at `index`, if any does. */
  neighbour(index: number, direction: Direction): number | undefined {
    const { length } = this.items;
    for (let steps = 1; steps <= length; steps++) {
      const other = this.loops ? (index + steps * direction + length) % length : index + steps * direction;
      const item = this.items[other];
      if (item && !this.retired.has(item)) return other;
    }
    return undefined;
  }

  /** It is passed over from now on. */
  retire(item: PlaylistItem): void {
    this.retired.add(item);
  }
}

function shuffled<Item>(items: readonly Item[], random: () => number): Item[] {
  return items
    .map((item) => ({ item, place: random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
