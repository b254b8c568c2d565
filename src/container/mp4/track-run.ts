import { countLeading } from '../search.js';
import type { Box } from './boxes.js';
import type { IndexedSample, PcmGrouping, SampleList } from './sample-list.js';
import { WordTable } from './word-table.js';

export const Trun = {
  OFFSET: 1,
  FIRST_FLAGS: 4,
  DURATION: 0x100,
  SIZE: 0x200,
  FLAGS: 0x400,
  COMPOSITION: 0x800,
} as const;
const PER_SAMPLE_FIELDS = [Trun.DURATION, Trun.SIZE, Trun.FLAGS, Trun.COMPOSITION];
/** Marked as no sync sample, or as depending on others. */
const NOT_SYNC = 0x0101_0000;

/** What holds for a sample whose trun does not say. */
export interface SampleDefaults {
  readonly description: number;
  readonly duration: number;
  readonly sizeBytes: number;
  readonly flags: number;
}

export interface RunContext {
  readonly defaults: SampleDefaults;
  readonly allSync: boolean;
  readonly pcm: PcmGrouping | undefined;
  /** What a data offset counts from. */
  readonly basePosition: number;
}

/** Undefined for a run whose data follows that of the run before. */
export function readDataOffset(trun: Box): number | undefined {
  const { reader, flags } = trun.full();
  reader.skip(4);
  return flags & Trun.OFFSET ? reader.i32() : undefined;
}

/** The samples of a trun box. No loop here is longer than the box. */
export class TrackRun implements SampleList {
  readonly length: number;
  readonly endTime: number;
  readonly presentationEnd: number;
  /** The position after its data. */
  readonly dataEnd: number;
  private readonly dataStart: number;
  private readonly table: WordTable;
  /** The column of each field, or -1. */
  private readonly columns: Record<'duration' | 'size' | 'flags' | 'composition', number>;
  private readonly firstFlags: number | undefined;
  /** The box has no table: all samples take the defaults. */
  private readonly isUniform: boolean;
  private readonly groupLength: number;
  private readonly walked: { index: number; position: number; time: number };

  /** `followingPosition` is where its data lies if it gives no offset. */
  constructor(
    trun: Box,
    private readonly context: RunContext,
    followingPosition: number,
    readonly startTime: number,
  ) {
    const { reader, flags } = trun.full();
    const { defaults, pcm, basePosition } = context;
    const count = reader.u32();
    this.dataStart = flags & Trun.OFFSET ? basePosition + reader.i32() : followingPosition;
    this.firstFlags = flags & Trun.FIRST_FLAGS ? reader.u32() : undefined;
    const fields = PER_SAMPLE_FIELDS.filter((field) => flags & field);
    this.columns = {
      duration: fields.indexOf(Trun.DURATION),
      size: fields.indexOf(Trun.SIZE),
      flags: fields.indexOf(Trun.FLAGS),
      composition: fields.indexOf(Trun.COMPOSITION),
    };
    this.table = WordTable.read(reader, count, fields.length);
    this.isUniform = fields.length === 0;
    const { rows } = this.table;
    this.length = this.isUniform && defaults.sizeBytes === 0 ? 0 : rows;
    this.groupLength = pcm && rows > 0 && this.sizeOf(0) === pcm.frameBytes ? pcm.groupFrames : 1;

    this.walked = { index: 0, position: this.dataStart, time: startTime };
    let presentationEnd = -Infinity;
    for (let index = 0; index < rows && this.columns.composition >= 0; index++) {
      presentationEnd = Math.max(presentationEnd, this.walkTo(index + 1).time + this.offsetOf(index));
    }
    ({ time: this.endTime, position: this.dataEnd } = this.walkTo(rows));
    this.presentationEnd = this.columns.composition >= 0 ? presentationEnd : this.endTime;
  }

  at(index: number): IndexedSample | undefined {
    if (index >= this.length) return undefined;
    const first = index - (index % this.groupLength);
    const nextIndex = Math.min(first + this.groupLength, this.length);
    const { position, time } = this.walkTo(first);
    const end = this.walkTo(nextIndex);
    return {
      nextIndex,
      position,
      sizeBytes: end.position - position,
      decodeTime: time,
      presentationTime: time + this.offsetOf(first),
      duration: end.time - time,
      isSync: this.isSync(first),
      description: this.context.defaults.description,
    };
  }

  syncAtOrBefore(time: number): number | undefined {
    if (this.isUniform) {
      const begun = countLeading(this.length, (index) => this.walkTo(index).time <= time);
      return begun > 0 ? [begun - 1, 0].find((index) => this.isSync(index)) : undefined;
    }
    let found: number | undefined;
    for (let index = 0; index < this.length; index++) {
      if (this.isSync(index) && this.walkTo(index).time + this.offsetOf(index) <= time) found = index;
    }
    return found;
  }

  syncFrom(start: number): number | undefined {
    // Without a column of flags, only the first sample can differ from the rest.
    const end = this.columns.flags >= 0 ? this.length : Math.min(this.length, start + 2);
    for (let index = start; index < end; index++) if (this.isSync(index)) return index;
    return undefined;
  }

  private walkTo(index: number): { readonly position: number; readonly time: number } {
    const { defaults } = this.context;
    if (this.isUniform) {
      return {
        position: this.dataStart + index * defaults.sizeBytes,
        time: this.startTime + index * defaults.duration,
      };
    }
    const { walked } = this;
    for (; walked.index < index; walked.index++) {
      walked.position += this.sizeOf(walked.index);
      walked.time += this.durationOf(walked.index);
    }
    for (; walked.index > index; walked.index--) {
      walked.position -= this.sizeOf(walked.index - 1);
      walked.time -= this.durationOf(walked.index - 1);
    }
    return walked;
  }

  private field(index: number, column: number, fallback: number): number {
    return column < 0 ? fallback : this.table.u32(index, column);
  }

  private sizeOf(index: number): number {
    return this.field(index, this.columns.size, this.context.defaults.sizeBytes);
  }

  private durationOf(index: number): number {
    return this.field(index, this.columns.duration, this.context.defaults.duration);
  }

  /** Signed in both versions, since writers put negative offsets in version 0 too. */
  private offsetOf(index: number): number {
    return this.field(index, this.columns.composition, 0) | 0;
  }

  private isSync(index: number): boolean {
    const { allSync, defaults } = this.context;
    const fallback = (index === 0 ? this.firstFlags : undefined) ?? defaults.flags;
    return allSync || !(this.field(index, this.columns.flags, fallback) & NOT_SYNC);
  }
}
