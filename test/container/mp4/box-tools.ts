import { readFileSync } from 'node:fs';
import { mp4Format } from '../../../src/container/mp4/mp4-format.js';
import { SourceReader } from '../../../src/datasource/source-reader.js';
import { openBytes, readTracks, summarise } from '../../support/extractor-checks.js';
import { MemorySource } from '../../support/memory-source.js';

const CONTAINERS = ['moov', 'trak', 'edts', 'mdia', 'minf', 'stbl', 'udta', 'moof', 'traf'];

export function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value >>> 0, 4 * index));
  return bytes;
}

export function box(type, ...parts) {
  const payload = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
  return Buffer.concat([words(payload.length + 8), Buffer.from(type, 'latin1'), payload]);
}

export function boxesIn(bytes) {
  const boxes = [];
  for (let start = 0; start < bytes.length; start += bytes.readUInt32BE(start)) {
    const payload = bytes.subarray(start + 8, start + bytes.readUInt32BE(start));
    boxes.push({ type: bytes.toString('latin1', start + 4, start + 8), start, payload });
  }
  return boxes;
}

/** Replaces each box that `changes` names by what its function gives. Sizes are put right, but not offsets. */
export function rewrite(bytes, changes) {
  return Buffer.concat(
    boxesIn(bytes).map(
      ({ type, payload }) =>
        changes[type]?.(payload) ?? box(type, CONTAINERS.includes(type) ? rewrite(payload, changes) : payload),
    ),
  );
}

/** Edits are pairs of a duration and a media time. */
export const withEdits = (bytes, ...edits) =>
  rewrite(bytes, { elst: () => box('elst', words(0, edits.length, ...edits.flatMap((edit) => [...edit, 0x10000]))) });

/** Opens a path or bytes, and reads every sample. */
export async function extract(input, sourceOptions?) {
  const opened = await openBytes(mp4Format, typeof input === 'string' ? readFileSync(input) : input, sourceOptions);
  const tracks = await readTracks(opened.extractor);
  const formats = opened.extractor.tracks.map(({ format }) => format);
  return { ...opened, tracks, formats, summary: tracks.map(summarise) };
}

/** A pipe that refuses to go back by more than 8 MiB, unless it has been told to keep everything. */
class Pipe extends MemorySource {
  furthest = 0;

  async readAt(position, target) {
    if (!this.seekable && position < this.furthest - 8 * 2 ** 20) throw new Error('read too far back');
    const count = await super.readAt(position, target);
    if (count > 0) this.furthest = Math.max(this.furthest, position + count);
    return count;
  }

  async keepEverything() {
    this.seekable = true;
  }
}

export async function openPipe(bytes) {
  const source = new Pipe(bytes, { knownLength: false, seekable: false, maxReadBytes: 65536 });
  const extractor = await mp4Format.open({ reader: new SourceReader(source), warn: () => {} });
  extractor.selectTracks(extractor.tracks.map((_, index) => index));
  return { source, extractor };
}
