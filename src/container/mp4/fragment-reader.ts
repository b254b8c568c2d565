import type { SourceReader } from '../../datasource/source-reader.js';
import { asBuffer } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { loadBox, readBoxHeader, type Box } from './boxes.js';
import { readFragment, readTrackDefaults, type Fragment, type FragmentContext } from './fragment.js';
import type { Mp4Track } from './movie.js';

/** Enough for the tracks of a file to share what one of them has read. */
const CACHED_FRAGMENTS = 8;
const SEARCH_BLOCK_BYTES = 128 * 1024;
/** The type of a moof, and the header of the mfhd that always comes first in it. */
const MOOF_SIGNATURE = Buffer.from('moof\0\0\0\x10mfhd', 'latin1');
const SIZE_FIELD_BYTES = 4;

/** Reads moof boxes as they are asked for, and keeps only the last few. */
export class FragmentReader {
  /** The file ends inside a moof. */
  isTruncated = false;
  /** The positions of fragments that come after something unreadable. */
  readonly afterDamage = new Set<number>();
  private readonly context: FragmentContext;
  /** By the end of the fragment before. */
  private readonly cache = new Map<number, Fragment | undefined>();

  constructor(
    readonly reader: SourceReader,
    mvex: Box,
    tracks: readonly Mp4Track[],
  ) {
    this.context = { tracks, defaults: readTrackDefaults(mvex) };
  }

  /** Undefined at the end of the file. */
  async after({ end, endTimes }: Pick<Fragment, 'end' | 'endTimes'>): Promise<Fragment | undefined> {
    if (this.cache.has(end)) return this.cache.get(end);
    const fragment = await this.readFrom(end, endTimes);
    this.cache.set(end, fragment);
    if (this.cache.size > CACHED_FRAGMENTS) this.cache.delete(this.cache.keys().next().value!);
    return fragment;
  }

  /** The first fragment that starts from `from` up to `to`, neither of which need be the start of a box. */
  async search(from: number, to: number): Promise<Fragment | undefined> {
    const position = await this.findSignature(from, to);
    return position === undefined ? undefined : this.readFrom(position, new Map());
  }

  private async readFrom(start: number, startTimes: ReadonlyMap<number, number>): Promise<Fragment | undefined> {
    let isAfterDamage = false;
    for (let position: number | undefined = start; position !== undefined;) {
      const header = await readBoxHeader(this.reader, position);
      if (header && header.type !== 'moof') {
        position = header.end;
        continue;
      }
      const moof = header && (await loadBox(this.reader, header));
      const fragment = moof && unlessMalformed(() => readFragment(moof, header, this.context, startTimes));
      if (fragment) {
        if (isAfterDamage) this.afterDamage.add(fragment.start);
        return fragment;
      }
      isAfterDamage = true;
      position = await this.findSignature(position + 1, Infinity);
      if (header && position === undefined) this.isTruncated = true;
    }
    return undefined;
  }

  private async findSignature(from: number, to: number): Promise<number | undefined> {
    const blockBytes = SEARCH_BLOCK_BYTES + SIZE_FIELD_BYTES + MOOF_SIGNATURE.length;
    for (let position = from; position < to; position += SEARCH_BLOCK_BYTES) {
      const block = asBuffer(await this.reader.read(position, blockBytes));
      const found = block.indexOf(MOOF_SIGNATURE, SIZE_FIELD_BYTES);
      const start = position + found - SIZE_FIELD_BYTES;
      if (found >= 0) return start < to ? start : undefined;
      if (block.length < blockBytes) break;
    }
    return undefined;
  }
}
