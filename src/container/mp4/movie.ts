import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import type { MediaFormat, Orientation, VideoFormat } from '../../media/media-format.js';
import { MAX_TRACKS } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import { readAudioEntry } from './audio-entry.js';
import type { Box } from './boxes.js';
import { readEditList, readITunesGapless, type Edit } from './edit-list.js';
import { SampleBudget, SampleIndex } from './sample-index.js';
import { readSampleTable } from './sample-table.js';
import { readVideoEntry } from './video-entry.js';

const TRACK_ENABLED = 1;
const FIXED_POINT_ONE = 0x1_0000;

export interface Mp4Track {
  readonly id: number;
  readonly handler: string;
  readonly enabled: boolean;
  readonly timescale: number;
  /** One for each sample description; none unless it is audio or video. */
  readonly formats: readonly MediaFormat[];
  readonly edits: readonly Edit[] | undefined;
  readonly samples: SampleIndex;
}

/** The tracks of a moov box. */
export function readMovie(moov: Box): Mp4Track[] {
  if (moov.find('cmov')) throw new MediaError('unsupported', 'its index is compressed, which acodec does not read');
  const traks = moov.all('trak');
  if (traks.length > MAX_TRACKS) throw new MediaError('limit', `it has more than ${MAX_TRACKS} tracks`);
  const movieTimescale = readTimescale(moov.require('mvhd'));
  const budget = new SampleBudget();
  // A chapter track may be made of pictures, and is no video to play.
  const chapterIds = traks.flatMap((trak) => {
    const reader = trak.find('tref', 'chap')?.reader();
    return reader && reader.remaining >= 4 ? [reader.u32()] : [];
  });
  return traks.map((trak) => {
    const header = readTrackHeader(trak.require('tkhd'));
    const mdia = trak.require('mdia');
    const hdlr = mdia.require('hdlr').reader();
    hdlr.skip(8);
    const handler = chapterIds.includes(header.id) ? 'chap' : hdlr.latin1(4);
    const timescale = readTimescale(mdia.require('mdhd'));
    const stbl = mdia.find('minf', 'stbl');
    const stsd = stbl?.find('stsd');
    const formats = (stsd && timescale > 0 ? stsd.children(8) : []).flatMap((entry): MediaFormat[] => {
      if (handler === 'soun') return [readAudioEntry(entry, stsd?.payload[0] === 1, timescale)];
      return handler === 'vide' ? [withDisplay(readVideoEntry(entry), header)] : [];
    });
    const samples = new SampleIndex(budget);
    if (stbl && formats.length > 0) readSampleTable(stbl, formats, samples);
    const listed = readEditList(trak.find('edts', 'elst'), movieTimescale);
    const skipsNothing = !listed || (listed.length === 1 && listed[0]?.mediaStart === 0);
    const edits = (skipsNothing && formats[0]?.mime === Mime.AAC ? gaplessEdit(moov, timescale) : undefined) ?? listed;
    return { id: header.id, enabled: header.enabled, handler, timescale, formats, edits, samples };
  });
}

function gaplessEdit(moov: Box, timescale: number): Edit[] | undefined {
  const gapless = readITunesGapless(moov);
  return (
    gapless && [
      { mediaStart: gapless.delayFrames, startUs: 0, endUs: ticksToUs(gapless.totalFrames, timescale) || Infinity },
    ]
  );
}

/** From mvhd or mdhd, which begin alike. */
function readTimescale(header: Box): number {
  const { reader, version } = header.full();
  reader.skip(version === 1 ? 16 : 8);
  return reader.u32();
}

interface TrackHeader {
  readonly id: number;
  readonly enabled: boolean;
  readonly orientation: Orientation;
  /** Width over height on screen, before rotation. */
  readonly displayAspect: number;
}

function readTrackHeader(tkhd: Box): TrackHeader {
  const { reader, version, flags } = tkhd.full();
  reader.skip(version === 1 ? 16 : 8);
  const id = reader.u32();
  reader.skip(version === 1 ? 28 : 24);
  const [a = 1, b = 0, , c = 0, d = 1] = Array.from({ length: 9 }, () => reader.i32() / FIXED_POINT_ONE);
  // The second row is where "down" goes, which mirroring left to right does not change.
  const quarterTurns = (Math.round(Math.atan2(-c, d) / (Math.PI / 2)) + 4) % 4;
  const orientation = {
    rotationDegrees: (quarterTurns * 90) as Orientation['rotationDegrees'],
    mirrored: a * d - b * c < 0,
  };
  return { id, enabled: (flags & TRACK_ENABLED) !== 0, orientation, displayAspect: reader.u32() / reader.u32() };
}

function withDisplay(format: VideoFormat, { orientation, displayAspect }: TrackHeader): VideoFormat {
  const implied = displayAspect / (format.width / format.height);
  const isStretched = implied > 0 && implied < Infinity && Math.abs(implied - 1) > 0.01;
  return { ...format, orientation, pixelAspect: format.pixelAspect ?? (isStretched ? implied : undefined) };
}
