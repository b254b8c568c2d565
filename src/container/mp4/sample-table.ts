import { MediaError } from '../../foundation/errors.js';
import type { MediaFormat } from '../../media/media-format.js';
import { countLeading } from '../search.js';
import type { Box } from './boxes.js';
import { RunCursor } from './run-cursor.js';
import {
  MAX_REORDER_FRAMES,
  pcmGrouping,
  type IndexedSample,
  type PcmGrouping,
  type SampleList,
} from './sample-list.js';
import { WordTable } from './word-table.js';

/** Nearly four days of 60 frames a second. */
export const MAX_SAMPLES = 20_000_000;
/** How many sync samples a seek passes over for being presented too late, before it gives up on the table's order. */
const MAX_LATE_SYNCS = 1024;
const Stsc = { FIRST_CHUNK: 0, SAMPLES: 1, DESCRIPTION: 2 } as const;

interface SampleSizes {
  readonly count: number;
  /** 0 where each sample has its own. */
  readonly fixedBytes: number;
  readonly at: (index: number) => number;
}

/** The samples that an stbl box lists. */
export class SampleTable implements SampleList {
  readonly length: number;
  readonly startTime = 0;
  readonly endTime: number;
  readonly presentationEnd: number;
  /** The start of the sample that is presented last. */
  readonly lastPresentationTime: number;
  /** Each entry stands for one frame of sound, not for a packet. */
  readonly countsFrames: boolean;
  private readonly sizes: SampleSizes;
  private readonly stts: WordTable;
  private readonly ctts: WordTable;
  private readonly stsc: WordTable;
  private readonly chunkOffsets: WordTable;
  private readonly hasLargeOffsets: boolean;
  /** Undefined where every sample is a sync sample. */
  private readonly stss: WordTable | undefined;
  private readonly times: RunCursor;
  private readonly offsets: RunCursor;
  private readonly chunks: RunCursor;
  /** By sample description. */
  private readonly groupings: readonly (PcmGrouping | undefined)[];
  /** The last sample placed, from which the next in its chunk is one addition away. */
  private readonly placed = { chunkFirst: -1, index: 0, position: 0 };

  constructor(stbl: Box, formats: readonly MediaFormat[], allSync: boolean) {
    this.sizes = readSampleSizes(stbl);
    this.length = this.sizes.count;
    const table = (type: string): Box | undefined => (this.length > 0 ? stbl.require(type) : undefined);
    const stts = (this.stts = WordTable.of(table('stts'), 2));
    const ctts = (this.ctts = WordTable.of(stbl.find('ctts'), 2));
    this.stsc = WordTable.of(table('stsc'), 3);
    const co64 = stbl.find('co64');
    this.hasLargeOffsets = co64 !== undefined;
    this.chunkOffsets = co64 ? WordTable.of(co64, 2) : WordTable.of(table('stco'), 1);
    const stss = allSync ? undefined : stbl.find('stss');
    this.stss = stss && WordTable.of(stss, 1);
    this.times = new RunCursor(
      stts.rows,
      (run) => stts.u32(run),
      (run) => this.durationIn(run),
    );
    this.offsets = new RunCursor(ctts.rows, (run) => ctts.u32(run));
    this.chunks = new RunCursor(this.stsc.rows, (run) => this.chunksIn(run) * this.stsc.u32(run, Stsc.SAMPLES));

    const { fixedBytes } = this.sizes;
    const frameBytes = pcmGrouping(formats[0])?.frameBytes;
    // Old QuickTime gives the size of a frame as 1, whatever it is.
    const lastsOneTick = stts.rows > 0 && this.durationIn(0) === 1;
    this.countsFrames =
      formats[0]?.kind === 'audio' &&
      (fixedBytes === frameBytes || (lastsOneTick && (fixedBytes === 1 || frameBytes !== undefined)));
    if (!this.countsFrames && this.length > MAX_SAMPLES) {
      throw new MediaError('limit', `a track has more than ${MAX_SAMPLES} samples`);
    }
    this.groupings = this.countsFrames ? formats.map(pcmGrouping) : [];
    this.endTime = this.decodeTime(this.length);
    this.presentationEnd = this.latestPresentation(0);
    this.lastPresentationTime = this.latestPresentation(1);
  }

  at(index: number): IndexedSample | undefined {
    const { chunks, stsc } = this;
    if (index >= this.length || !chunks.moveToSample(index)) return undefined;
    const chunkSamples = stsc.u32(chunks.run, Stsc.SAMPLES);
    const chunksBefore = Math.floor((index - chunks.firstSample) / chunkSamples);
    const chunkFirst = chunks.firstSample + chunksBefore * chunkSamples;
    const chunkPosition = this.chunkPosition(this.firstChunk(chunks.run) + chunksBefore);
    const description = Math.max(0, stsc.u32(chunks.run, Stsc.DESCRIPTION) - 1);
    const pcm = this.groupings[description] ?? this.groupings[0];
    const first = pcm ? index - ((index - chunkFirst) % pcm.groupFrames) : index;
    const nextIndex = Math.min(first + (pcm?.groupFrames ?? 1), chunkFirst + chunkSamples, this.length);
    const decodeTime = this.decodeTime(first);
    return {
      nextIndex,
      position: pcm
        ? chunkPosition + (first - chunkFirst) * pcm.frameBytes
        : this.place(index, chunkFirst, chunkPosition),
      sizeBytes: pcm ? (nextIndex - first) * pcm.frameBytes : this.sizes.at(index),
      decodeTime,
      presentationTime: decodeTime + this.compositionOffset(first),
      duration: this.decodeTime(nextIndex) - decodeTime,
      isSync: this.syncFrom(index) === index,
      description,
    };
  }

  syncAtOrBefore(time: number): number | undefined {
    const reach = this.ctts.rows > 0 ? 2 * MAX_REORDER_FRAMES : 0;
    let index = Math.min(this.length - 1, this.indexAt(time - this.compositionOffset(0)) + reach);
    for (let tries = 0; index >= 0 && tries < MAX_LATE_SYNCS; tries++, index--) {
      if (this.stss) {
        const earlier = this.countSyncsBefore(this.stss, index + 1);
        if (earlier === 0) break;
        index = this.stss.u32(earlier - 1) - 1;
      }
      if (index >= 0 && this.decodeTime(index) + this.compositionOffset(index) <= time) return index;
    }
    return undefined;
  }

  syncFrom(index: number): number | undefined {
    const { stss } = this;
    if (index >= this.length) return undefined;
    // With an empty list there is still the start, from which a decoder has to do its best.
    if (!stss || (stss.rows === 0 && index === 0)) return index;
    const row = this.countSyncsBefore(stss, index);
    return row < stss.rows && stss.u32(row) <= this.length ? stss.u32(row) - 1 : undefined;
  }

  /** Needs no walk through the chunks, unlike `at`. */
  durationOf(index: number): number {
    return this.decodeTime(index + 1) - this.decodeTime(index);
  }

  private countSyncsBefore(stss: WordTable, index: number): number {
    return countLeading(stss.rows, (row) => stss.u32(row) <= index);
  }

  /** A step back in time, which some muxers write, counts as the shortest step forward. */
  private durationIn(run: number): number {
    const duration = this.stts.i32(run, 1);
    return duration < 0 ? 1 : duration;
  }

  /** Past the end of stts, its last duration holds. */
  private decodeTime(index: number): number {
    const { times } = this;
    if (this.stts.rows === 0) return 0;
    times.moveToSample(index);
    return times.firstTime + (index - times.firstSample) * this.durationIn(times.run);
  }

  private indexAt(decodeTime: number): number {
    const { times } = this;
    if (this.stts.rows === 0) return 0;
    times.moveToTime(decodeTime);
    return times.firstSample + Math.floor((decodeTime - times.firstTime) / (this.durationIn(times.run) || 1));
  }

  /** Signed in both versions of ctts, since writers put negative offsets in version 0 too. */
  private compositionOffset(index: number): number {
    return this.offsets.moveToSample(index) ? this.ctts.i32(this.offsets.run, 1) : 0;
  }

  /** The latest end of a sample or, one sample back, start. It reads ctts from its end, so as not to walk all of it. */
  private latestPresentation(samplesBack: 0 | 1): number {
    let end = this.ctts.rows > 0 ? -Infinity : this.decodeTime(this.length - samplesBack);
    const firstRun = Math.max(0, this.ctts.rows - 2 * MAX_REORDER_FRAMES);
    for (let run = this.ctts.rows - 1, next = this.length; run >= firstRun && next > 0; run--) {
      end = Math.max(end, this.decodeTime(next - samplesBack) + this.ctts.i32(run, 1));
      next -= this.ctts.u32(run);
    }
    return end;
  }

  /** From 0, and never past the chunks that there are. */
  private firstChunk(run: number): number {
    const { rows } = this.chunkOffsets;
    if (run === 0) return 0;
    return run < this.stsc.rows ? Math.min(rows, Math.max(0, this.stsc.u32(run, Stsc.FIRST_CHUNK) - 1)) : rows;
  }

  private chunksIn(run: number): number {
    return Math.max(0, this.firstChunk(run + 1) - this.firstChunk(run));
  }

  private chunkPosition(chunk: number): number {
    const word = this.chunkOffsets.u32(chunk);
    return this.hasLargeOffsets ? word * 2 ** 32 + this.chunkOffsets.u32(chunk, 1) : word;
  }

  private place(index: number, chunkFirst: number, chunkPosition: number): number {
    const { sizes, placed } = this;
    if (sizes.fixedBytes > 0) return chunkPosition + (index - chunkFirst) * sizes.fixedBytes;
    if (placed.chunkFirst !== chunkFirst) {
      placed.chunkFirst = chunkFirst;
      placed.index = chunkFirst;
      placed.position = chunkPosition;
    }
    while (placed.index < index) placed.position += sizes.at(placed.index++);
    while (placed.index > index) placed.position -= sizes.at(--placed.index);
    return placed.position;
  }
}

function readSampleSizes(stbl: Box): SampleSizes {
  const stz2 = stbl.find('stz2');
  const reader = (stz2 ?? stbl.find('stsz'))?.full().reader;
  if (!reader) return { count: 0, fixedBytes: 0, at: () => 0 };
  const field = reader.u32();
  const claimed = reader.u32();
  if (!stz2) {
    if (field > 0) return { count: claimed, fixedBytes: field, at: () => field };
    const table = WordTable.read(reader, claimed, 1);
    return { count: table.rows, fixedBytes: 0, at: (index) => table.u32(index) };
  }
  const bits = field & 0xff;
  const data = reader.bytes(reader.remaining);
  const at = {
    4: (index: number) => (data[index >> 1]! >> (index & 1 ? 0 : 4)) & 0xf,
    8: (index: number) => data[index]!,
    16: (index: number) => (data[2 * index]! << 8) | data[2 * index + 1]!,
  }[bits];
  if (!at) throw new MediaError('malformed', `its stz2 box has fields of ${bits} bits`);
  return { count: Math.min(claimed, Math.floor((data.length * 8) / bits)), fixedBytes: 0, at };
}
