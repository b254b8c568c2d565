import type { PlaneLayout } from './decoded-format.js';
import type { Size } from './media-format.js';

/** A pixel format with one plane per component. Depths above 8 bits take two bytes a sample, little-endian. */
export interface PlanarPixelFormat {
  /** The order of planes: Y, U, V; G, B, R; or Y alone. An alpha plane comes last. */
  readonly model: 'yuv' | 'gbr' | 'gray';
  readonly hasAlpha: boolean;
  readonly bitDepth: number;
  /** Chroma planes are smaller by these powers of two. */
  readonly chromaShiftX: number;
  readonly chromaShiftY: number;
}

const CHROMA_SHIFTS: Readonly<Record<string, readonly [number, number]>> = {
  '410': [2, 2],
  '411': [2, 0],
  '420': [1, 1],
  '422': [1, 0],
  '440': [0, 1],
  '444': [0, 0],
};

const PLANAR_NAME = /^(?:yuv[aj]?(4[124][0124])p|gbra?p|gray)(?:(9|10|12|14|16)le)?$/;

/** Describes a pixel format by its ffmpeg name, or gives undefined for one that is packed or unknown. */
export function planarPixelFormat(name: string): PlanarPixelFormat | undefined {
  const match = PLANAR_NAME.exec(name);
  const shifts = match && CHROMA_SHIFTS[match[1] ?? '444'];
  if (!shifts) return undefined;
  return {
    model: name.startsWith('yuv') ? 'yuv' : name.startsWith('gbr') ? 'gbr' : 'gray',
    hasAlpha: /^(yuv|gbr)a/.test(name),
    bitDepth: Number(match[2] ?? 8),
    chromaShiftX: shifts[0],
    chromaShiftY: shifts[1],
  };
}

/** The planes of a picture stored with no padding. */
export function tightPlanes(pixelFormat: PlanarPixelFormat, size: Size): PlaneLayout[] {
  const chroma = {
    width: Math.ceil(size.width / 2 ** pixelFormat.chromaShiftX),
    height: Math.ceil(size.height / 2 ** pixelFormat.chromaShiftY),
  };
  const sizes = pixelFormat.model === 'gray' ? [size] : [size, chroma, chroma];
  if (pixelFormat.hasAlpha) sizes.push(size);
  let offsetBytes = 0;
  return sizes.map(({ width, height }) => {
    const rowBytes = width * Math.ceil(pixelFormat.bitDepth / 8);
    const plane = { offsetBytes, strideBytes: rowBytes, rowBytes, rows: height };
    offsetBytes += rowBytes * height;
    return plane;
  });
}

/** For a picture that will become RGB: chroma at full size, and the stream's own depth and range, which HDR needs. */
export const FULL_CHROMA_FORMATS = [
  'yuv444p',
  'yuvj444p',
  'yuv444p10le',
  'yuv444p12le',
  'yuv444p16le',
  'gbrp',
  'gbrp16le',
];
