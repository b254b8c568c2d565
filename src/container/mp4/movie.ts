import { MediaError, unlessMalformed } from '../../foundation/errors.js';
import { printable } from '../../foundation/printable.js';
import type { MediaFormat } from '../../media/media-format.js';
import { MAX_CHANNELS, MAX_PICTURE_SIDE, MAX_SAMPLE_RATE, MAX_TRACKS } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import type { TextFormat } from '../../media/timed-text.js';
import type { Gapless } from '../itunes-gapless.js';
import { startsAnywhere } from './audio-config.js';
import { readAudioEntry } from './audio-entry.js';
import type { Box } from './boxes.js';
import { readEdits, type Edit } from './edit-list.js';
import { readGapless } from './item-list.js';
import type { SampleList } from './sample-list.js';
import { SampleTable } from './sample-table.js';
import {
  readLanguage,
  readMovieHeader,
  readTimescale,
  readTrackHeader,
  withDisplay,
  type MovieHeader,
  type TrackHeader,
} from './track-header.js';
import { readVideoEntry } from './video-entry.js';
import { WordTable } from './word-table.js';

const MAX_DESCRIPTIONS = 1024;
/** Where the boxes begin in stsd and dref: after the version, the flags and a count. */
const ENTRIES_OFFSET = 8;
const SELF_CONTAINED = 1;
/** QuickTime's `text` samples begin as those of tx3g do, but its sample entry differs. */
const TEXT_ENTRIES = ['tx3g', 'text', 'wvtt'];

export interface Mp4Track {
  readonly id: number;
  readonly handler: string;
  /** The type of its first sample entry, fit to be shown. */
  readonly codecName: string;
  readonly enabled: boolean;
  readonly language: string | undefined;
  readonly textFormat: TextFormat | undefined;
  /** Another track names it as its list of chapters. */
  readonly isChapters: boolean;
  readonly timescale: number;
  /** One for each sample description, and the same object for those that are alike. None unless it can be played. */
  readonly formats: readonly MediaFormat[];
  /** Decoding can start at any sample. */
  readonly allSync: boolean;
  readonly edits: readonly Edit[];
  /** Those in moov. */
  readonly samples: SampleList;
}

interface MovieContext {
  readonly header: MovieHeader;
  readonly chapterIds: ReadonlySet<number>;
  readonly isFragmented: boolean;
  readonly gapless: Gapless | undefined;
}

/** The tracks of a moov box. One that cannot be read is left out with a warning, unless there is no other to play. */
export function readMovie(moov: Box, warn: (message: string) => void): Mp4Track[] {
  if (moov.find('cmov')) throw new MediaError('unsupported', 'its index is compressed, which acodec does not read');
  const traks = moov.all('trak');
  if (traks.length > MAX_TRACKS) throw new MediaError('limit', `it has more than ${MAX_TRACKS} tracks`);
  const context = {
    header: readMovieHeader(moov.require('mvhd')),
    chapterIds: new Set(traks.flatMap(readChapterReferences)),
    isFragmented: moov.find('mvex') !== undefined,
    gapless: unlessMalformed(() => readGapless(moov)),
  };
  const tracks: Mp4Track[] = [];
  let failure: MediaError | undefined;
  for (const trak of traks) {
    try {
      tracks.push(readTrack(trak, context));
    } catch (error) {
      if (!(error instanceof MediaError) || error.kind !== 'malformed') throw error;
      failure ??= error;
    }
  }
  if (failure && tracks.every(({ formats }) => formats.length === 0)) throw failure;
  if (failure) warn(`a track is left out: ${failure.message}`);
  return tracks;
}

function readChapterReferences(trak: Box): number[] {
  const reader = trak.find('tref', 'chap')?.reader();
  const ids = reader && WordTable.read(reader, MAX_TRACKS, 1);
  return ids ? Array.from({ length: ids.rows }, (_, row) => ids.u32(row)) : [];
}

function readTrack(trak: Box, { header: movie, chapterIds, isFragmented, gapless }: MovieContext): Mp4Track {
  const header = readTrackHeader(trak.require('tkhd'), movie);
  const mdia = trak.require('mdia');
  const hdlr = mdia.require('hdlr').reader();
  hdlr.skip(8);
  const handler = hdlr.latin1(4);
  const timescale = readTimescale(mdia.require('mdhd'));
  if (timescale === 0) throw new MediaError('malformed', 'its timescale is 0');
  const minf = mdia.require('minf');
  const stbl = minf.require('stbl');
  const stsd = stbl.require('stsd');
  // A chapter track may be made of pictures, and is no video to play.
  const isChapters = chapterIds.has(header.id) && handler !== 'soun';
  const entries = stsd.children(ENTRIES_OFFSET);
  const codecName = printable(entries[0]?.type ?? handler);
  const isPlayable = !isChapters && (handler === 'soun' || handler === 'vide');
  if (isPlayable) requireOwnData(minf);
  let formats = isPlayable ? readFormats(entries, handler, stsd.payload[0] === 1, timescale, header) : [];
  const [format] = formats;
  const textFormat = isPlayable || isChapters ? undefined : readTextFormat(entries[0]);
  const allSync = textFormat !== undefined || (format?.kind === 'audio' && startsAnywhere(format));
  const samples = new SampleTable(stbl, formats, allSync);
  if (samples.countsFrames && format?.kind === 'audio' && !format.blockAlignBytes) {
    // Old QuickTime counts compressed sound in frames too, and only the codec knows where its packets end.
    formats = [{ ...format, mime: Mime.AUDIO_UNKNOWN, codecName }];
  }
  const editContext = { format, timescale, movieTimescale: movie.timescale, samples, isFragmented, gapless };
  const edits = readEdits(trak.find('edts', 'elst'), editContext);
  const { id, enabled } = header;
  const language = unlessMalformed(() => readLanguage(mdia.require('mdhd')));
  return {
    id,
    handler,
    codecName,
    enabled,
    language,
    textFormat,
    isChapters,
    timescale,
    formats,
    allSync,
    edits,
    samples,
  };
}

function readTextFormat(entry: Box | undefined): TextFormat | undefined {
  if (!entry || !TEXT_ENTRIES.includes(entry.type)) return undefined;
  return { syntax: entry.type === 'wvtt' ? 'wvtt' : 'tx3g', config: entry.type === 'tx3g' ? entry.payload : undefined };
}

/** A reference movie names other files. They are never opened: a file must not choose what else is read. */
function requireOwnData(minf: Box): void {
  const references = minf.find('dinf', 'dref')?.children(ENTRIES_OFFSET) ?? [];
  const isElsewhere = ({ payload }: Box): boolean => payload.length > 5 && !(payload[3]! & SELF_CONTAINED);
  if (references.length > 0 && references.every(isElsewhere)) {
    throw new MediaError('malformed', 'its media is in another file; play that one');
  }
}

function readFormats(
  entries: readonly Box[],
  handler: string,
  isIsoVersion1: boolean,
  timescale: number,
  header: TrackHeader,
): MediaFormat[] {
  if (entries.length > MAX_DESCRIPTIONS) {
    throw new MediaError('limit', `a track has more than ${MAX_DESCRIPTIONS} sample descriptions`);
  }
  const formats: MediaFormat[] = [];
  for (const entry of entries) {
    const twin = entries.findIndex(
      ({ type, payload }) => type === entry.type && !Buffer.compare(payload, entry.payload),
    );
    const read = (): MediaFormat =>
      handler === 'soun' ? readAudioEntry(entry, isIsoVersion1, timescale) : withDisplay(readVideoEntry(entry), header);
    formats.push(formats[twin] ?? withinLimits(read()));
  }
  return formats;
}

function withinLimits(format: MediaFormat): MediaFormat {
  const refuse = (what: string): never => {
    throw new MediaError('limit', what);
  };
  if (format.kind === 'video') {
    const side = Math.max(format.width, format.height);
    if (side > MAX_PICTURE_SIDE) refuse(`its picture is more than ${MAX_PICTURE_SIDE} pixels wide or high`);
  } else {
    if (format.channelCount > MAX_CHANNELS) refuse(`its sound has more than ${MAX_CHANNELS} channels`);
    if (format.sampleRate > MAX_SAMPLE_RATE) refuse(`its sample rate is above ${MAX_SAMPLE_RATE} Hz`);
  }
  return format;
}
