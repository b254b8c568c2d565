import type { SourceReader } from '../../datasource/source-reader.js';
import { totalBytes } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import { NOTHING_TO_KEEP, type RepairPlan } from '../repair-plan.js';
import { mdatHeader } from './box-builder.js';
import { LARGE_BOX_HEADER_BYTES, loadBox, readBoxHeader, type Box } from './boxes.js';
import { indexedFileType } from './file-type.js';
import { FragmentReader } from './fragment-reader.js';
import { buildIndexedMovie, type IndexedTrack } from './indexed-movie.js';
import { readMovie, type Mp4Track } from './movie.js';
import { pcmGrouping, type SampleList } from './sample-list.js';
import { MAX_SAMPLES } from './sample-table.js';
import { TableBuilder } from './table-builder.js';

const TRACK_KINDS: Readonly<Record<string, string>> = { vide: 'video', soun: 'audio' };

interface SourceTrack {
  readonly trak: Box;
  readonly track: Mp4Track;
}

/** The copy is the original inside one mdat, and a new index that keeps each track's own description. */
export async function planMp4Repair(reader: SourceReader, sizeBytes: number): Promise<RepairPlan | undefined> {
  const { moov, end } = await findMovie(reader);
  const sources = readSourceTracks(moov);
  const mvex = moov.find('mvex');
  const isWhole = ({ track: { samples } }: SourceTrack): boolean => {
    const last = samples.length > 0 ? samples.at(samples.length - 1) : undefined;
    return !last || last.position + last.sizeBytes <= sizeBytes;
  };
  if (!mvex && sources.every(isWhole)) return undefined;
  const formats = sources.flatMap(({ track }) => track.formats);
  if (formats.some(({ encrypted }) => encrypted)) throw new MediaError('encrypted', 'it is encrypted');
  // Its index counts frames, which the sample lists hand out in groups.
  if (formats.some(pcmGrouping)) throw new MediaError('unsupported', 'MP4 with uncompressed sound is not repaired');
  if (sources.some(({ track }) => track.edits.length > 1)) {
    throw new MediaError('unsupported', 'it has been edited, and only plain recordings are repaired');
  }

  return async (file, extension) => {
    const ftyp = indexedFileType(formats, extension);
    const salvage = new Salvage(sources, sizeBytes, totalBytes(ftyp) + LARGE_BOX_HEADER_BYTES);
    for (const { track } of sources) salvage.take(track.id, track.samples);
    if (mvex) await salvage.takeFragments(reader, mvex, end);
    const kept = sources.flatMap((source) => present(source, salvage.tables.get(source.track.id)!) ?? []);
    if (kept.length === 0) throw new MediaError('malformed', NOTHING_TO_KEEP);
    await file.append([...ftyp, ...mdatHeader(LARGE_BOX_HEADER_BYTES + salvage.dataEnd)]);
    await file.appendFrom(reader, 0, salvage.dataEnd);
    await file.append(buildIndexedMovie(moov, kept));
    const endsUs = kept.map(({ track, presentation: { delay, mediaStart, mediaEnd } }) =>
      ticksToUs(delay + mediaEnd - mediaStart, track.timescale),
    );
    return {
      durationUs: Math.max(...endsUs),
      tracks: kept.map(({ track, tables }) => ({
        kind: TRACK_KINDS[track.handler] ?? 'data',
        packetCount: tables.sampleCount,
      })),
      hasLoss: salvage.hasLoss,
    };
  };
}

async function findMovie(reader: SourceReader): Promise<{ moov: Box; end: number }> {
  const positions: number[] = [];
  let mdatStart: number | undefined;
  for (let header = await readBoxHeader(reader, 0); header; header = await readBoxHeader(reader, header.end)) {
    if (header.type === 'mdat') mdatStart ??= header.start;
    if (header.type !== 'moov') continue;
    positions.push(header.start);
    break;
  }
  // A finished hybrid file that has lost its end still has the fragmented one inside its mdat.
  if (mdatStart !== undefined) positions.push(mdatStart + LARGE_BOX_HEADER_BYTES);
  for (const position of positions) {
    const header = await readBoxHeader(reader, position);
    const moov = header?.type === 'moov' && (await loadBox(reader, header));
    if (moov) return { moov, end: header.end };
  }
  throw new MediaError('malformed', 'it has neither an index (a moov box) nor fragments to rebuild one from');
}

function readSourceTracks(moov: Box): SourceTrack[] {
  const tracks = readMovie(moov, (message) => {
    throw new MediaError('malformed', `its header is damaged (${message})`);
  });
  if (new Set(tracks.map(({ id }) => id)).size < tracks.length) {
    throw new MediaError('malformed', 'two of its tracks have one ID');
  }
  return moov.all('trak').map((trak, index) => ({ trak, track: tracks[index]! }));
}

/** Undefined for a track with nothing to show. */
function present({ trak, track }: SourceTrack, tables: TableBuilder): (IndexedTrack & { track: Mp4Track }) | undefined {
  const { first } = tables;
  if (!first) return undefined;
  const edit = track.edits[0]!;
  const start = Math.max(edit.mediaStart, -edit.shift, first.presentationTime, first.decodeTime);
  const end = Math.min(edit.mediaEnd, tables.presentationEnd);
  const presentation = {
    delay: start + edit.shift,
    mediaStart: start - first.decodeTime,
    mediaEnd: end - first.decodeTime,
  };
  return end > start ? { trak, track, tables, presentation } : undefined;
}

/** Indexes the samples that are whole, at the positions that they will have in the copy. */
class Salvage {
  /** By track ID. */
  readonly tables: ReadonlyMap<number, TableBuilder>;
  /** In the original. */
  dataEnd = 0;
  hasLoss = false;
  private takenBytes = 0;

  constructor(
    private readonly sources: readonly SourceTrack[],
    private readonly sizeBytes: number,
    private readonly shiftBytes: number,
  ) {
    this.tables = new Map(sources.map(({ track }) => [track.id, new TableBuilder(track.handler === 'soun')]));
  }

  take(trackId: number, list: SampleList): void {
    const tables = this.tables.get(trackId)!;
    for (let sample = list.at(0); sample; sample = list.at(sample.nextIndex)) {
      const end = sample.position + sample.sizeBytes;
      if (sample.position < 0 || end > this.sizeBytes || sample.decodeTime < (tables.last?.decodeTime ?? -Infinity)) {
        this.hasLoss = true;
        return;
      }
      if (tables.sampleCount === MAX_SAMPLES) {
        throw new MediaError('limit', `a track has more than ${MAX_SAMPLES} samples`);
      }
      if ((this.takenBytes += sample.sizeBytes) > this.sizeBytes) {
        throw new MediaError('malformed', 'its samples add up to more than the file');
      }
      tables.add({ ...sample, position: sample.position + this.shiftBytes });
      this.dataEnd = Math.max(this.dataEnd, end);
    }
  }

  async takeFragments(reader: SourceReader, mvex: Box, moovEnd: number): Promise<void> {
    const tracks = this.sources.map(({ track }) => track);
    const fragments = new FragmentReader(reader, mvex, tracks);
    const endTimes = new Map(this.sources.map(({ track }) => [track.id, track.samples.endTime]));
    for (let next = await fragments.after({ end: moovEnd, endTimes }); next; next = await fragments.after(next)) {
      for (const [trackId, lists] of next.lists) for (const list of lists) this.take(trackId, list);
    }
    this.hasLoss ||= fragments.isTruncated || fragments.afterDamage.size > 0;
  }
}
