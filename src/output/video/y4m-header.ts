import type { PictureFormat } from '../../media/decoded-format.js';
import { isFullRange } from './convert/color-matrix.js';

const DEPTHS = [9, 10, 12, 14, 16];
const SUBSAMPLINGS = ['420', '422', '444'];
const MAX_DENOMINATOR = 10_000;
/** NTSC's rates are whole numbers slowed by 1000/1001. */
const NTSC = { numerator: 1000, denominator: 1001, tolerance: 1e-4 };

/** The pixel formats that y4m can hold, with the C tag of each. The 4:2:0 tags also tell where chroma is sited. */
export const COLOR_TAGS: ReadonlyMap<string, string> = new Map([
  ['yuv420p', '420mpeg2'],
  ['yuvj420p', '420jpeg'],
  ['yuv422p', '422'],
  ['yuvj422p', '422'],
  ['yuv444p', '444'],
  ['yuvj444p', '444'],
  ['yuv411p', '411'],
  ['yuva444p', '444alpha'],
  ['gray', 'mono'],
  ...[9, 10, 12, 16].map((depth) => [`gray${depth}le`, `mono${depth}`] as const),
  ...SUBSAMPLINGS.flatMap((chroma) =>
    DEPTHS.map((depth) => [`yuv${chroma}p${depth}le`, `${chroma}p${depth}`] as const),
  ),
]);

export function y4mHeader(format: PictureFormat, frameRate: number): string {
  const fields = [
    `W${format.width}`,
    `H${format.height}`,
    `F${rateRatio(frameRate)}`,
    'Ip',
    `A${ratio(format.pixelAspect)}`,
    `C${COLOR_TAGS.get(format.pixelFormat)!}`,
    `XCOLORRANGE=${isFullRange(format) ? 'FULL' : 'LIMITED'}`,
  ];
  return `YUV4MPEG2 ${fields.join(' ')}\n`;
}

function rateRatio(rate: number): string {
  const numerator = Math.round((rate * NTSC.denominator) / NTSC.numerator) * NTSC.numerator;
  const isNtsc = Math.abs(numerator / NTSC.denominator / rate - 1) < NTSC.tolerance;
  return isNtsc ? `${numerator}:${NTSC.denominator}` : ratio(rate);
}

/** The nearest fraction, in its lowest terms. */
function ratio(value: number): string {
  let best = { numerator: 1, denominator: 1, error: Infinity };
  for (let denominator = 1; denominator <= MAX_DENOMINATOR; denominator++) {
    const numerator = Math.max(Math.round(value * denominator), 1);
    const error = Math.abs(numerator / denominator - value);
    if (error < best.error) best = { numerator, denominator, error };
  }
  return `${best.numerator}:${best.denominator}`;
}
