import { latin1Bytes, u16, u32, u64, zeros, type ByteParts } from '../../foundation/byte-parts.js';
import { usToTicks } from '../../foundation/time.js';
import { OPUS_PRE_ROLL_US, OPUS_SAMPLE_RATE, opusPacketFrames } from '../../media/codec-config/opus.js';
import { UPRIGHT } from '../../media/decoded-format.js';
import type { MediaFormat, Orientation, VideoFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { box, fullBox } from './box-builder.js';
import { buildEditList, type Presentation } from './indexed-movie.js';
import { buildSampleEntry } from './sample-entry-builder.js';

const FIXED_ONE = 0x1_0000;
const FULL_VOLUME = 0x100;
const ENABLED_AND_IN_MOVIE = 3;
const SELF_CONTAINED = 1;
const UNDETERMINED_LANGUAGE = 0x55c4;
const SECONDS_FROM_1904_TO_1970 = 2_082_844_800;
const OPUS_PRE_ROLL_FRAMES = usToTicks(OPUS_PRE_ROLL_US, OPUS_SAMPLE_RATE);

export interface NewTrack {
  readonly id: number;
  readonly format: MediaFormat;
  readonly config: Uint8Array;
  readonly firstSample: Uint8Array;
  readonly timescale: number;
  readonly presentation: Presentation;
}

/** The mvhd of a movie with no length yet. */
export function buildMovieHeader(timescale: number, trackCount: number): ByteParts {
  const playback = [u32(FIXED_ONE), u16(FULL_VOLUME), zeros(10), ...matrix(UPRIGHT)];
  return fullBox('mvhd', 1, 0, dates(), u32(timescale), u64(0), playback, zeros(24), u32(trackCount + 1));
}

/** Announces fragments. Track IDs count from 1. */
export function buildMovieExtends(trackCount: number): ByteParts {
  const trex = (_: unknown, index: number): ByteParts => fullBox('trex', 0, 0, u32(index + 1), u32(1), zeros(12));
  return box('mvex', ...Array.from({ length: trackCount }, trex));
}

/** A trak with no samples, for fragments to follow. */
export function buildEmptyTrack(track: NewTrack, movieTimescale: number): ByteParts {
  const { id, format, timescale, presentation } = track;
  const isVideo = format.kind === 'video';
  const display = isVideo
    ? [zeros(4), ...videoDisplay(format)]
    : [u16(FULL_VOLUME), zeros(2), ...matrix(UPRIGHT), zeros(8)];
  const names = isVideo ? ['vide', 'VideoHandler\0'] : ['soun', 'SoundHandler\0'];
  return box(
    'trak',
    fullBox('tkhd', 1, ENABLED_AND_IN_MOVIE, dates(), u32(id), zeros(4), u64(0), zeros(12), display),
    buildEditList(presentation, timescale, movieTimescale).edts,
    box(
      'mdia',
      fullBox('mdhd', 1, 0, dates(), u32(timescale), u64(0), u16(UNDETERMINED_LANGUAGE), zeros(2)),
      fullBox('hdlr', 0, 0, zeros(4), latin1Bytes(names.join('\0'.repeat(12)))),
      box(
        'minf',
        isVideo ? fullBox('vmhd', 0, 1, zeros(8)) : fullBox('smhd', 0, 0, zeros(4)),
        box('dinf', fullBox('dref', 0, 0, u32(1), fullBox('url ', 0, SELF_CONTAINED))),
        emptySampleTable(track),
      ),
    ),
  );
}

/** A packet decodes right only after some before it. Apple's players also look for this before they trust an edit. */
export const needsPreRoll = ({ mime }: MediaFormat): boolean => mime === Mime.AAC || mime === Mime.OPUS;

function emptySampleTable({ format, config, firstSample }: NewTrack): ByteParts {
  const rollPackets =
    format.mime === Mime.OPUS ? Math.ceil(OPUS_PRE_ROLL_FRAMES / (opusPacketFrames(firstSample) || Infinity)) : 1;
  return box(
    'stbl',
    fullBox('stsd', 0, 0, u32(1), buildSampleEntry(format, config)),
    fullBox('stts', 0, 0, u32(0)),
    fullBox('stsc', 0, 0, u32(0)),
    fullBox('stsz', 0, 0, u32(0), u32(0)),
    fullBox('stco', 0, 0, u32(0)),
    needsPreRoll(format) ? fullBox('sgpd', 1, 0, latin1Bytes('roll'), u32(2), u32(1), u16(-rollPackets)) : [],
  );
}

/** Of creation and of the last change. */
function dates(): ByteParts {
  const now = u64(Math.floor(Date.now() / 1000) + SECONDS_FROM_1904_TO_1970);
  return [now, now];
}

function videoDisplay({ width, height, pixelAspect = 1, orientation = UPRIGHT }: VideoFormat): ByteParts {
  const shownWidth = Math.round(width * pixelAspect);
  return [...matrix(orientation, shownWidth, height), u32(shownWidth * FIXED_ONE), u32(height * FIXED_ONE)];
}

/** Turns a picture of some size, and moves its top left corner back to the origin. */
function matrix({ rotationDegrees, mirrored }: Orientation, width = 0, height = 0): ByteParts {
  const radians = (rotationDegrees * Math.PI) / 180;
  const [cos, sin, flip] = [Math.round(Math.cos(radians)), Math.round(Math.sin(radians)), mirrored ? -1 : 1];
  const [a, b, c, d] = [flip * cos, flip * sin, -sin, cos];
  const [x, y] = [Math.max(0, -a * width - c * height), Math.max(0, -b * width - d * height)];
  // The last field has 30 bits of fraction, and the others 16.
  return [a, b, 0, c, d, 0, x, y, 2 ** 14].map((value) => u32(value * FIXED_ONE));
}
