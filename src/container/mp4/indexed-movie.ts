import { bigEndian, latin1Bytes, MAX_U32, u32, type ByteParts } from '../../foundation/byte-parts.js';
import { latin1 } from '../../foundation/byte-reader.js';
import { box, copyBox, fullBox } from './box-builder.js';
import { readWideField, type Box } from './boxes.js';
import { EMPTY_EDIT } from './edit-list.js';
import type { TableBuilder } from './table-builder.js';
import { readTimescale } from './track-header.js';

/** Some readers take 32-bit times as signed, so the 64-bit forms start here. */
const MAX_SHORT_TIME = 0x7fff_ffff;
/** A coarser one would round edits audibly. */
export const MIN_MOVIE_TIMESCALE = 44_100;
const NORMAL_RATE = 0x1_0000;

/** Which part of a track is shown, and when. All are in the track's ticks, and media times count from its first sample. */
export interface Presentation {
  /** How long the movie runs before the track starts. */
  readonly delay: number;
  readonly mediaStart: number;
  /** Infinity while it is not known. */
  readonly mediaEnd: number;
}

export interface IndexedTrack {
  /** What describes it in the fragmented file. */
  readonly trak: Box;
  readonly tables: TableBuilder;
  readonly presentation: Presentation;
}

/** `duration` is in the movie's ticks. */
export function buildEditList(
  { delay, mediaStart, mediaEnd }: Presentation,
  timescale: number,
  movieTimescale: number,
): { edts: ByteParts; duration: number } {
  const gap = Math.round(delay * (movieTimescale / timescale));
  const length = mediaEnd === Infinity ? 0 : Math.ceil((mediaEnd - mediaStart) * (movieTimescale / timescale));
  const edits = [...(gap > 0 ? [[gap, EMPTY_EDIT]] : []), [length, mediaStart]];
  const version = Number(Math.max(...edits.flat()) > MAX_SHORT_TIME);
  const entries = edits.map((times) => [...times.map((time) => bigEndian(time, 4 << version)), u32(NORMAL_RATE)]);
  return { edts: box('edts', fullBox('elst', version, 0, u32(edits.length), ...entries)), duration: gap + length };
}

/** The moov of an ordinary file, from that of a fragmented one. Whatever is not about samples and times is kept. */
export function buildIndexedMovie(moov: Box, tracks: readonly IndexedTrack[]): ByteParts {
  const mvhd = moov.require('mvhd');
  const stated = readTimescale(mvhd);
  const finest = Math.max(1, ...tracks.map(({ trak }) => readTimescale(trak.require('mdia').require('mdhd'))));
  const timescale = stated >= MIN_MOVIE_TIMESCALE ? stated : finest * Math.ceil(MIN_MOVIE_TIMESCALE / finest);
  const built = tracks.map((track) => buildTrack(track, timescale));
  const header = withDuration(mvhd, Math.max(0, ...built.map(({ duration }) => duration)), timescale);
  return rebuild(moov, { mvhd: [header, ...built.map(({ trak }) => trak)].flat(), trak: [], mvex: [], free: [] });
}

/** Puts `count` samples into the first group of the track's pre-roll description. */
export function buildRollGroup(count: number): ByteParts {
  return fullBox('sbgp', 0, 0, latin1Bytes('roll'), u32(1), u32(count), u32(1));
}

function buildTrack(
  { trak, tables, presentation }: IndexedTrack,
  movieTimescale: number,
): { trak: ByteParts; duration: number } {
  const mdia = trak.require('mdia');
  const [mdhd, minf] = [mdia.require('mdhd'), mdia.require('minf')];
  const oldTable = minf.require('stbl');
  const roll = oldTable.all('sgpd').find(({ payload }) => latin1(payload, 4, 8) === 'roll');
  const { boxes, mediaDuration } = tables.build(presentation);
  const groups = roll ? [...copyBox(roll), ...buildRollGroup(tables.sampleCount)] : [];
  const stbl = box('stbl', copyBox(oldTable.require('stsd')), boxes, groups);
  const { edts, duration } = buildEditList(presentation, readTimescale(mdhd), movieTimescale);
  return {
    duration,
    trak: rebuild(trak, {
      tkhd: [...withDuration(trak.require('tkhd'), duration), ...edts],
      edts: [],
      mdia: rebuild(mdia, { mdhd: withDuration(mdhd, mediaDuration), minf: rebuild(minf, { stbl }) }),
    }),
  };
}

/** A copy of a box with its children of some types replaced. */
function rebuild(parent: Box, replacements: Readonly<Record<string, ByteParts>>): ByteParts {
  return box(
    parent.type,
    parent.children().flatMap((child) => replacements[child.type] ?? copyBox(child)),
  );
}

/** Of mvhd, tkhd or mdhd, in the shortest version that holds its times. */
function withDuration(header: Box, duration: number, timescale?: number): ByteParts {
  const { reader, version: oldVersion, flags } = header.full();
  const readTime = (): number => readWideField(reader, oldVersion);
  const dates = [readTime(), readTime()];
  const idOrTimescale = reader.bytes(header.type === 'tkhd' ? 8 : 4);
  const between = timescale ? u32(timescale) : idOrTimescale;
  readTime();
  const version = Number(duration > MAX_SHORT_TIME || Math.max(...dates) > MAX_U32);
  const time = (value: number): Uint8Array => bigEndian(value, 4 << version);
  return fullBox(header.type, version, flags, dates.map(time), between, time(duration), reader.bytes(reader.remaining));
}
