import type { ColorInfo, Orientation, Size, VideoFormat } from './media-format.js';

/** Decoded sound: interleaved 32-bit floats, full scale at 1, channels in the order of their mask bits. */
export interface PcmFormat {
  readonly kind: 'pcm';
  readonly sampleRate: number;
  readonly channelCount: number;
  /** As in AudioFormat. */
  readonly channelMask?: number;
}

/** What decides the shape of a picture on screen. */
export interface PictureGeometry {
  /** The stream's own cropped size, before any scaling that a Surface asked for. */
  readonly sourceSize: Size;
  /** Width over height of a pixel of `sourceSize`. */
  readonly pixelAspect: number;
  readonly orientation: Orientation;
}

/** Where the visible samples of one plane lie in a buffer. Cropping is expressed by the offset and the stride. */
export interface PlaneLayout {
  readonly offsetBytes: number;
  readonly strideBytes: number;
  readonly rowBytes: number;
  readonly rows: number;
}

/** Decoded video. `width` and `height` are those of the visible pixels in the buffer. */
export interface PictureFormat extends Size, PictureGeometry {
  readonly kind: 'picture';
  /** ffmpeg's name for it. One that pixel-format.ts does not describe has a single plane of one opaque row. */
  readonly pixelFormat: string;
  readonly planes: readonly PlaneLayout[];
  readonly color: ColorInfo;
  readonly frameRate?: number;
}

/** What a decoder puts out. */
export type DecodedFormat = PcmFormat | PictureFormat;

export const UPRIGHT: Orientation = { rotationDegrees: 0, mirrored: false };

const ROTATIONS = [0, 90, 180, 270] as const;

/** The orientation that is nearest to a clockwise angle, which may be negative or more than a turn. */
export function nearestOrientation(clockwiseDegrees: number, mirrored: boolean): Orientation {
  return { rotationDegrees: ROTATIONS[Math.round(clockwiseDegrees / 90) & 3]!, mirrored };
}

/** The geometry that a track promises, before its first picture is decoded. */
export function trackGeometry(format: VideoFormat): PictureGeometry {
  return {
    sourceSize: { width: format.width, height: format.height },
    pixelAspect: format.pixelAspect ?? 1,
    orientation: format.orientation ?? UPRIGHT,
  };
}

/** The size on a screen with square pixels, after rotation. */
export function displaySize({ sourceSize, pixelAspect, orientation }: PictureGeometry): Size {
  const width = Math.max(1, Math.round(sourceSize.width * pixelAspect));
  const { height } = sourceSize;
  return orientation.rotationDegrees % 180 === 0 ? { width, height } : { width: height, height: width };
}

export function samePcmFormat(a: PcmFormat, b: PcmFormat): boolean {
  return a.sampleRate === b.sampleRate && a.channelCount === b.channelCount && a.channelMask === b.channelMask;
}
