import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { loadBox, readBoxHeader, type Box } from './boxes.js';
import type { Mp4Track } from './movie.js';
import { PCM_RUN_FRAMES, pcmFrameBytes } from './sample-table.js';

const Tfhd = { BASE_OFFSET: 1, DESCRIPTION: 2, DURATION: 8, SIZE: 0x10, FLAGS: 0x20, BASE_IS_MOOF: 0x2_0000 } as const;
const Trun = { OFFSET: 1, FIRST_FLAGS: 4, DURATION: 0x100, SIZE: 0x200, FLAGS: 0x400, COMPOSITION: 0x800 } as const;
const PER_SAMPLE_FIELDS = Trun.DURATION | Trun.SIZE | Trun.FLAGS | Trun.COMPOSITION;
/** Marked as no sync sample, or as depending on others. */
const NOT_SYNC = 0x0101_0000;

interface SampleDefaults {
  readonly description: number;
  readonly duration: number;
  readonly sizeBytes: number;
  readonly flags: number;
}

/** Walks the boxes after moov, and adds the samples of each moof to their tracks. */
export class FragmentScanner {
  /** The file ended inside a moof, or one made no sense. */
  truncated = false;
  private readonly defaults = new Map<number, SampleDefaults>();

  constructor(
    private readonly reader: SourceReader,
    mvex: Box,
    private readonly tracks: readonly Mp4Track[],
    private position: number,
  ) {
    for (const trex of mvex.all('trex')) {
      const { reader: fields } = trex.full();
      this.defaults.set(fields.u32(), {
        description: fields.u32(),
        duration: fields.u32(),
        sizeBytes: fields.u32(),
        flags: fields.u32(),
      });
    }
  }

  /** False once there is no more. */
  async scanNext(): Promise<boolean> {
    for (let header; (header = await readBoxHeader(this.reader, this.position));) {
      this.position = header.end;
      if (header.type !== 'moof') continue;
      const moof = await loadBox(this.reader, header);
      this.truncated = !moof;
      if (!moof) break;
      try {
        let dataEnd = header.start;
        for (const traf of moof.all('traf')) dataEnd = this.readTrackFragment(traf, header.start, dataEnd);
        return true;
      } catch (error) {
        if (!(error instanceof MediaError) || error.kind !== 'malformed') throw error;
        this.truncated = true;
        this.position = Infinity;
      }
    }
    return false;
  }

  /** Gives the position after its data, where the next one's begins unless it says otherwise. */
  private readTrackFragment(traf: Box, moofStart: number, previousEnd: number): number {
    const { reader, flags } = traf.require('tfhd').full();
    const id = reader.u32();
    const implicitBase = flags & Tfhd.BASE_IS_MOOF ? moofStart : previousEnd;
    const base = flags & Tfhd.BASE_OFFSET ? reader.u64() : implicitBase;
    const trex = this.defaults.get(id);
    const field = (flag: number, fallback = 0): number => (flags & flag ? reader.u32() : fallback);
    const defaults = {
      description: Math.max(0, field(Tfhd.DESCRIPTION, trex?.description) - 1),
      duration: field(Tfhd.DURATION, trex?.duration),
      sizeBytes: field(Tfhd.SIZE, trex?.sizeBytes),
      flags: field(Tfhd.FLAGS, trex?.flags),
    };
    const track = this.tracks.find((candidate) => candidate.id === id);
    if (!track) return previousEnd;
    const tfdt = traf.find('tfdt')?.full();
    if (tfdt) track.samples.endTime = tfdt.version === 1 ? tfdt.reader.i64() : tfdt.reader.u32();
    return traf.all('trun').reduce((position, trun) => readRun(trun, track, defaults, base, position), base);
  }
}

function readRun(
  trun: Box,
  { samples, formats }: Mp4Track,
  defaults: SampleDefaults,
  base: number,
  start: number,
): number {
  const { reader, flags } = trun.full();
  const field = (flag: number, fallback: number): number => (flags & flag ? reader.u32() : fallback);
  const count = reader.u32();
  let position = flags & Trun.OFFSET ? base + reader.i32() : start;
  const firstFlags = field(Trun.FIRST_FLAGS, defaults.flags);
  const isPcm = !(flags & PER_SAMPLE_FIELDS) && defaults.sizeBytes === pcmFrameBytes(formats[0]);
  const step = isPcm ? PCM_RUN_FRAMES : 1;
  samples.budget.check(count / step);
  for (let number = 0; number < count; number += step) {
    const merged = Math.min(step, count - number);
    const duration = field(Trun.DURATION, defaults.duration) * merged;
    const sizeBytes = field(Trun.SIZE, defaults.sizeBytes) * merged;
    const sampleFlags = field(Trun.FLAGS, number === 0 ? firstFlags : defaults.flags);
    const isSync = formats[0]?.kind === 'audio' || !(sampleFlags & NOT_SYNC);
    // Writers put negative offsets in version 0 too.
    const compositionOffset = field(Trun.COMPOSITION, 0) | 0;
    const { description } = defaults;
    samples.add({ position, sizeBytes, decodeTime: samples.endTime, compositionOffset, isSync, description }, duration);
    position += sizeBytes;
  }
  return position;
}
