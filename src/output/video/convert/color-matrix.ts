import type { PictureFormat } from '../../../media/decoded-format.js';
import type { ColorInfo } from '../../../media/media-format.js';
import { requirePlanar } from '../planes.js';

export type Triple = readonly [number, number, number];
export type Matrix = readonly [Triple, Triple, Triple];

/** A sample's value is `(code - zero) / span`: 0 to 1, or -0.5 to 0.5 for chroma. */
export interface SampleScale {
  readonly zero: number;
  readonly span: number;
}

/** The shares of red and blue in luma. */
const LUMA_WEIGHTS = {
  bt601: [0.299, 0.114],
  bt709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
  smpte240m: [0.212, 0.087],
  fcc: [0.3, 0.11],
} as const;
const FROM_GBR: Matrix = [
  [0, 0, 1],
  [1, 0, 0],
  [0, 1, 0],
];
const FROM_GRAY: Matrix = [
  [1, 0, 0],
  [1, 0, 0],
  [1, 0, 0],
];
/** In 8-bit codes. */
const LIMITED_RANGE = { black: 16, lumaSpan: 219, chromaSpan: 224 };
const MIN_HD_WIDTH = 1280;
const MAX_SD_HEIGHT = 576;

export function isFullRange(format: PictureFormat): boolean {
  const { model } = requirePlanar(format);
  if (model === 'gbr' || format.pixelFormat.startsWith('yuvj')) return true;
  return format.color.range ? format.color.range === 'full' : model === 'gray';
}

export function sampleScale(format: PictureFormat, planeIndex: number): SampleScale {
  const { model, bitDepth } = requirePlanar(format);
  const isChroma = model === 'yuv' && (planeIndex === 1 || planeIndex === 2);
  const middle = 2 ** (bitDepth - 1);
  const isAlpha = planeIndex === 3;
  if (isAlpha || isFullRange(format)) return { zero: isChroma ? middle : 0, span: 2 ** bitDepth - 1 };
  const step = 2 ** (bitDepth - 8);
  const { black, lumaSpan, chromaSpan } = LIMITED_RANGE;
  return isChroma ? { zero: middle, span: chromaSpan * step } : { zero: black * step, span: lumaSpan * step };
}

export function lumaWeights(matrix: keyof typeof LUMA_WEIGHTS): Triple {
  const [red, blue] = LUMA_WEIGHTS[matrix];
  return [red, 1 - red - blue, blue];
}

/** From the values of the first three planes to R'G'B'. */
export function rgbMatrix(format: PictureFormat): Matrix {
  const { model } = requirePlanar(format);
  if (model !== 'yuv') return model === 'gbr' ? FROM_GBR : FROM_GRAY;
  const [red, green, blue] = lumaWeights(matrixOf(format));
  return [
    [1, 0, 2 * (1 - red)],
    [1, (-2 * blue * (1 - blue)) / green, (-2 * red * (1 - red)) / green],
    [1, 2 * (1 - blue), 0],
  ];
}

export function isHdr({ transfer }: ColorInfo): boolean {
  return transfer === 'pq' || transfer === 'hlg';
}

/** Where the stream names none, it goes by the stream's own size, since the component may have scaled the picture. */
export function matrixOf({ sourceSize, color }: PictureFormat): keyof typeof LUMA_WEIGHTS {
  if (color.matrix) return color.matrix;
  if (isHdr(color) || color.primaries === 'bt2020') return 'bt2020';
  return sourceSize.width >= MIN_HD_WIDTH || sourceSize.height > MAX_SD_HEIGHT ? 'bt709' : 'bt601';
}
