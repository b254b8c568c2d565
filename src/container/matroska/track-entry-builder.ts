import { latin1Bytes, littleEndian, zeros, type ByteParts } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import { toFraction } from '../../foundation/fraction.js';
import { FLAC_MARKER } from '../../media/codec-config/flac-blocks.js';
import { parseFlacStreamInfo } from '../../media/codec-config/flac.js';
import { OPUS_PRE_ROLL_US } from '../../media/codec-config/opus.js';
import { codesFromColorInfo } from '../../media/color-codes.js';
import { element, floatElement, textElement, uintElement } from '../../media/ebml/element-builder.js';
import { Id, TrackType } from '../../media/ebml/element-ids.js';
import type { AudioFormat, ColorInfo, MediaFormat, Orientation, VideoFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { pcmSampleBytes } from '../../media/pcm-encoding.js';
import { NS_PER_SECOND, NS_PER_US } from './nanoseconds.js';
import { Range } from './video-format.js';

const CODEC_IDS: Readonly<Record<string, string>> = {
  [Mime.AV1]: 'V_AV1',
  [Mime.H263]: 'V_MS/VFW/FOURCC',
  [Mime.H264]: 'V_MPEG4/ISO/AVC',
  [Mime.HEVC]: 'V_MPEGH/ISO/HEVC',
  [Mime.MPEG4]: 'V_MPEG4/ISO/ASP',
  [Mime.VP8]: 'V_VP8',
  [Mime.VP9]: 'V_VP9',
  [Mime.AAC]: 'A_AAC',
  [Mime.FLAC]: 'A_FLAC',
  [Mime.OPUS]: 'A_OPUS',
  [Mime.VORBIS]: 'A_VORBIS',
};
const PCM_CODEC_IDS = [
  [/^(u8|s(16|24|32)le)$/, 'A_PCM/INT/LIT'],
  [/^s(16|24|32)be$/, 'A_PCM/INT/BIG'],
  [/^f\d+le$/, 'A_PCM/FLOAT/IEEE'],
] as const;
const BITMAP_HEADER_BYTES = 40;

/** Throws an `unsupported` MediaError if Matroska has none. */
export function codecIdOf(format: MediaFormat): string {
  const encoding = (format.kind === 'audio' && format.pcmEncoding) || '';
  const id = CODEC_IDS[format.mime] ?? PCM_CODEC_IDS.find(([pattern]) => pattern.test(encoding))?.[1];
  if (!id) throw new MediaError('unsupported', `Matroska cannot hold ${format.mime} ${encoding}`.trim());
  return id;
}

/** `config` is that of the track's StoredForm. */
export function buildTrackEntry(number: number, format: MediaFormat, config: Uint8Array, delayNs: number): ByteParts {
  const codecPrivate = buildCodecPrivate(format, config);
  const isOpus = format.mime === Mime.OPUS;
  return element(
    Id.TRACK_ENTRY,
    uintElement(Id.TRACK_NUMBER, number),
    uintElement(Id.TRACK_UID, number),
    uintElement(Id.TRACK_TYPE, format.kind === 'video' ? TrackType.VIDEO : TrackType.AUDIO),
    uintElement(Id.FLAG_LACING, 0),
    textElement(Id.LANGUAGE, 'und'),
    textElement(Id.CODEC_ID, codecIdOf(format)),
    codecPrivate.length > 0 ? element(Id.CODEC_PRIVATE, codecPrivate) : [],
    isOpus || delayNs > 0 ? uintElement(Id.CODEC_DELAY, delayNs) : [],
    isOpus ? uintElement(Id.SEEK_PRE_ROLL, OPUS_PRE_ROLL_US * NS_PER_US) : [],
    format.kind === 'video' ? describeVideo(format) : describeAudio(format),
  );
}

function buildCodecPrivate(format: MediaFormat, config: Uint8Array): ByteParts {
  if (format.kind === 'video' && format.mime === Mime.H263) {
    // A BITMAPINFOHEADER, of one plane and 24 bits.
    const size = [BITMAP_HEADER_BYTES, format.width, format.height].map((value) => littleEndian(value, 4));
    return [...size, littleEndian(1, 2), littleEndian(24, 2), latin1Bytes('H263'), zeros(20)];
  }
  if (format.mime === Mime.FLAC) return [latin1Bytes(FLAC_MARKER), config];
  return format.mime === Mime.VP9 || config.length === 0 ? [] : [config];
}

function describeVideo({ width, height, frameRate, pixelAspect, color, orientation }: VideoFormat): ByteParts {
  return [
    ...(frameRate ? uintElement(Id.DEFAULT_DURATION, Math.round(NS_PER_SECOND / frameRate)) : []),
    ...element(
      Id.VIDEO,
      uintElement(Id.PIXEL_WIDTH, width),
      uintElement(Id.PIXEL_HEIGHT, height),
      pixelAspect ? displaySize(width, height, pixelAspect) : [],
      color ? describeColor(color) : [],
      orientation ? describeOrientation(orientation) : [],
    ),
  ];
}

/** WebM allows only pixels as the unit, so one side is stretched: the one that comes out whole, if either does. */
function displaySize(width: number, height: number, pixelAspect: number): ByteParts {
  const { numerator, denominator } = toFraction(pixelAspect);
  const stretchesHeight = (width * numerator) % denominator !== 0 && (height * denominator) % numerator === 0;
  return [
    ...uintElement(Id.DISPLAY_WIDTH, stretchesHeight ? width : Math.round(width * pixelAspect)),
    ...uintElement(Id.DISPLAY_HEIGHT, stretchesHeight ? Math.round(height / pixelAspect) : height),
  ];
}

function describeColor(color: ColorInfo): ByteParts {
  const { matrix, transfer, primaries, fullRange } = codesFromColorInfo(color);
  return element(
    Id.COLOUR,
    uintElement(Id.MATRIX_COEFFICIENTS, matrix),
    color.range ? uintElement(Id.RANGE, fullRange ? Range.FULL : Range.LIMITED) : [],
    uintElement(Id.TRANSFER_CHARACTERISTICS, transfer),
    uintElement(Id.PRIMARIES, primaries),
  );
}

function describeOrientation({ rotationDegrees, mirrored }: Orientation): ByteParts {
  if (rotationDegrees === 0 && !mirrored) return [];
  return element(
    Id.PROJECTION,
    uintElement(Id.PROJECTION_TYPE, 0),
    floatElement(Id.PROJECTION_POSE_YAW, mirrored ? 180 : 0),
    // Roll is counter-clockwise, and within half a turn.
    floatElement(Id.PROJECTION_POSE_ROLL, rotationDegrees > 90 ? 360 - rotationDegrees : -rotationDegrees),
  );
}

function describeAudio({ mime, sampleRate, channelCount, pcmEncoding, codecConfig }: AudioFormat): ByteParts {
  const flacBits = mime === Mime.FLAC && codecConfig && parseFlacStreamInfo(codecConfig).bitsPerSample;
  const bits = pcmEncoding ? 8 * pcmSampleBytes(pcmEncoding) : flacBits;
  return element(
    Id.AUDIO,
    floatElement(Id.SAMPLING_FREQUENCY, sampleRate),
    uintElement(Id.CHANNELS, channelCount),
    bits ? uintElement(Id.BIT_DEPTH, bits) : [],
  );
}
