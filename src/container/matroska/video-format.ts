import { latin1 } from '../../foundation/byte-reader.js';
import { colorInfoFromCodes } from '../../media/color-codes.js';
import { nearestOrientation } from '../../media/decoded-format.js';
import { Id } from '../../media/ebml/element-ids.js';
import type { ColorInfo, Orientation, Size, VideoFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import type { Element } from './ebml.js';
import { NS_PER_SECOND } from './nanoseconds.js';

const MIME_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    V_AV1: Mime.AV1,
    V_MJPEG: Mime.MJPEG,
    V_MPEG2: Mime.MPEG2,
    'V_MPEG4/ISO/AP': Mime.MPEG4,
    'V_MPEG4/ISO/ASP': Mime.MPEG4,
    'V_MPEG4/ISO/SP': Mime.MPEG4,
    'V_MPEG4/ISO/AVC': Mime.H264,
    'V_MPEGH/ISO/HEVC': Mime.HEVC,
    V_PRORES: Mime.PRORES,
    V_THEORA: Mime.THEORA,
    V_VP8: Mime.VP8,
    V_VP9: Mime.VP9,
  }),
);
/** Blocks of this mapping are in decoding time, so only codecs that never reorder frames are taken from it. */
const VFW_MIME_TYPES: ReadonlyMap<string, string> = new Map(Object.entries({ H263: Mime.H263, MJPG: Mime.MJPEG }));
const VFW_FOURCC_OFFSET = 16;
const FOURCC_BYTES = 4;
const UNKNOWN_DISPLAY_UNIT = 4;
export const Range = { LIMITED: 1, FULL: 2 } as const;

export function readVideoFormat(
  video: Element | undefined,
  codecId: string,
  codecPrivate: Uint8Array | undefined,
  defaultDurationNs: number,
): VideoFormat {
  const size = { width: video?.uint(Id.PIXEL_WIDTH) ?? 0, height: video?.uint(Id.PIXEL_HEIGHT) ?? 0 };
  const colour = video?.child(Id.COLOUR);
  const projection = video?.child(Id.PROJECTION);
  return {
    kind: 'video',
    ...readCodec(codecId, codecPrivate),
    ...size,
    pixelAspect: video && readPixelAspect(video, size),
    color: colour && readColor(colour),
    orientation: projection && readOrientation(projection),
    frameRate: defaultDurationNs > 0 ? NS_PER_SECOND / defaultDurationNs : undefined,
  };
}

function readCodec(
  codecId: string,
  codecPrivate: Uint8Array | undefined,
): Pick<VideoFormat, 'mime' | 'codecConfig' | 'codecTag'> {
  if (codecId === 'V_MS/VFW/FOURCC' && codecPrivate) {
    const fourcc = latin1(codecPrivate, VFW_FOURCC_OFFSET, VFW_FOURCC_OFFSET + FOURCC_BYTES);
    return { mime: VFW_MIME_TYPES.get(fourcc.toUpperCase()) ?? Mime.VIDEO_UNKNOWN };
  }
  const mime = MIME_TYPES.get(codecId) ?? Mime.VIDEO_UNKNOWN;
  if (mime === Mime.PRORES) {
    return {
      mime,
      codecTag: codecPrivate?.length === FOURCC_BYTES ? Buffer.from(codecPrivate).readUInt32LE() : undefined,
    };
  }
  // What WebM keeps there for VP9 only repeats the profile and level.
  return { mime, codecConfig: mime === Mime.VP9 ? undefined : codecPrivate };
}

/** The display size is that of the picture after cropping. */
function readPixelAspect(video: Element, size: Size): number | undefined {
  const crop = (id: number): number => video.uint(id) ?? 0;
  const width = size.width - crop(Id.PIXEL_CROP_LEFT) - crop(Id.PIXEL_CROP_RIGHT);
  const height = size.height - crop(Id.PIXEL_CROP_TOP) - crop(Id.PIXEL_CROP_BOTTOM);
  const displayWidth = video.uint(Id.DISPLAY_WIDTH);
  const displayHeight = video.uint(Id.DISPLAY_HEIGHT);
  if ((displayWidth ?? displayHeight) === undefined || video.uint(Id.DISPLAY_UNIT) === UNKNOWN_DISPLAY_UNIT)
    return undefined;
  const aspect = ((displayWidth ?? width) * height) / ((displayHeight ?? height) * width);
  return aspect > 0 && aspect < Infinity ? aspect : undefined;
}

function readColor(colour: Element): ColorInfo {
  const range = colour.uint(Id.RANGE);
  return colorInfoFromCodes({
    primaries: colour.uint(Id.PRIMARIES),
    transfer: colour.uint(Id.TRANSFER_CHARACTERISTICS),
    matrix: colour.uint(Id.MATRIX_COEFFICIENTS),
    fullRange: range === Range.FULL || range === Range.LIMITED ? range === Range.FULL : undefined,
  });
}

/** Of a flat picture. A yaw of half a turn mirrors it, and roll then turns it counter-clockwise. */
function readOrientation(projection: Element): Orientation | undefined {
  const yaw = Math.abs(projection.float(Id.PROJECTION_POSE_YAW) ?? 0);
  const isFlat = !projection.uint(Id.PROJECTION_TYPE) && !projection.float(Id.PROJECTION_POSE_PITCH);
  if (!isFlat || (yaw !== 0 && yaw !== 180)) return undefined;
  return nearestOrientation(-(projection.float(Id.PROJECTION_POSE_ROLL) ?? 0), yaw === 180);
}
