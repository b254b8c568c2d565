import type { Dirent, Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { resolveInput } from '../../datasource/input-name.js';
import { MediaError, toMediaError } from '../../foundation/errors.js';
import { nameFromBytes, onDisk, realName } from '../../foundation/file-names.js';
import { hasMediaName, hasPlaylistName } from '../media-names.js';
import { entryInput, readM3u } from './m3u.js';
import type { PlaylistItem } from './playlist.js';

const MAX_ITEMS = 100_000;
const MAX_LISTS = 1000;
const MAX_LIST_DEPTH = 8;

export interface Expansion {
  /** One that could not be expanded keeps its place, with its error. */
  readonly items: readonly PlaylistItem[];
  /** The playlists that were read. */
  readonly lists: readonly string[];
}

/** The playlists that an input was reached through, by their real names. */
type Trail = readonly string[];

/** Replaces folders and playlists by what they hold. Rejects only where all of it together is past a limit. */
export async function expandInputs(inputs: readonly string[], signal: AbortSignal): Promise<Expansion> {
  const expander = new Expander(signal);
  for (const input of inputs) await expander.add({ input }, []);
  return expander;
}

class Expander implements Expansion {
  readonly items: PlaylistItem[] = [];
  readonly lists: string[] = [];
  private collator: Intl.Collator | undefined;

  constructor(private readonly signal: AbortSignal) {}

  async add(item: PlaylistItem, trail: Trail): Promise<void> {
    if (this.signal.aborted) return;
    try {
      const target = resolveInput(item.input);
      const path = target.kind === 'path' ? target.path : undefined;
      const stats = path === undefined ? undefined : await statIfThere(path);
      if (path && stats?.isDirectory()) await this.addNamedFolder(path);
      else if (path && stats && hasPlaylistName(path)) await this.addList(item, await realName(path), trail);
      else if (target.kind === 'http' && hasPlaylistName(target.url.pathname))
        await this.addList(item, target.url.href, trail);
      else this.items.push({ ...item, playsOnce: target.kind === 'descriptor' || stats?.isFIFO() });
    } catch (error) {
      this.checkLimits();
      this.items.push({ ...item, error: toMediaError(error, 'io') });
    }
    this.checkLimits();
  }

  private checkLimits(): void {
    if (this.items.length > MAX_ITEMS) throw new MediaError('limit', `the inputs hold over ${MAX_ITEMS} items`);
    if (this.lists.length > MAX_LISTS) throw new MediaError('limit', `the inputs name over ${MAX_LISTS} playlists`);
  }

  private async addNamedFolder(path: string): Promise<void> {
    const { length } = this.items;
    await this.addFolder(path, new Set());
    if (this.items.length === length) throw new MediaError('io', 'it is a folder with no audio or video files');
  }

  /** Links may lead to a folder again, or in a circle, so each is taken once. Playlists in it would repeat its files. */
  private async addFolder(path: string, visited: Set<string>): Promise<void> {
    const realPath = await realName(path);
    if (visited.has(realPath) || this.signal.aborted) return;
    visited.add(realPath);
    const collator = (this.collator ??= new Intl.Collator('en', { numeric: true }));
    const entries = (await folderEntries(path)).sort((a, b) => collator.compare(a.name, b.name));
    for (const { name, kind } of entries) {
      const input = join(path, name);
      if (kind?.isDirectory()) {
        await this.addFolder(input, visited).catch((error: unknown) => {
          this.items.push({ input, error: toMediaError(error, 'io') });
        });
      } else if (hasMediaName(input) && (kind?.isFile() ?? true)) {
        this.items.push({ input });
      }
      this.checkLimits();
    }
  }

  private async addList(item: PlaylistItem, identity: string, trail: Trail): Promise<void> {
    if (trail.includes(identity)) throw new MediaError('malformed', 'it is a playlist that includes itself');
    if (trail.length === MAX_LIST_DEPTH)
      throw new MediaError('limit', `playlists are nested over ${MAX_LIST_DEPTH} deep`);
    this.lists.push(item.input);
    const list = await readM3u(item.input, this.signal);
    if (!list) return void this.items.push(item);
    if (list.entries.length === 0) throw new MediaError('malformed', 'it is a playlist with no items');
    for (const { name, title } of list.entries) {
      let input: string;
      try {
        input = entryInput(name, list.location);
      } catch (error) {
        this.items.push({ input: name, error: toMediaError(error) });
        continue;
      }
      await this.add({ input, title }, [...trail, identity]);
    }
  }
}

interface FolderEntry {
  readonly name: string;
  /** For a link, that of its target. Undefined if it leads nowhere. */
  readonly kind: Pick<Stats, 'isFile' | 'isDirectory'> | undefined;
}

/** All but the hidden ones. The listing tells each kind, and Node asks where it does not, so only links cost a call. */
async function folderEntries(path: string): Promise<FolderEntry[]> {
  const listing: Dirent<Buffer>[] = await readdir(onDisk(path), { encoding: 'buffer', withFileTypes: true });
  const named = listing.map((kind) => ({ name: nameFromBytes(kind.name), kind }));
  return Promise.all(
    named
      .filter(({ name }) => !name.startsWith('.'))
      .map(async ({ name, kind }) => ({
        name,
        kind: kind.isSymbolicLink() ? await statIfThere(join(path, name)) : kind,
      })),
  );
}

function statIfThere(path: string): Promise<Stats | undefined> {
  return stat(onDisk(path)).catch(() => undefined);
}
