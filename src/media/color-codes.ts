import type { ColorInfo } from './media-format.js';

const PRIMARIES: Readonly<Record<number, ColorInfo['primaries']>> = {
  1: 'bt709',
  5: 'bt601',
  6: 'bt601',
  7: 'bt601',
  9: 'bt2020',
  11: 'p3',
  12: 'p3',
};
const TRANSFERS: Readonly<Record<number, ColorInfo['transfer']>> = {
  1: 'sdr',
  4: 'sdr',
  5: 'sdr',
  6: 'sdr',
  7: 'sdr',
  11: 'sdr',
  12: 'sdr',
  13: 'sdr',
  14: 'sdr',
  15: 'sdr',
  16: 'pq',
  18: 'hlg',
};
const MATRICES: Readonly<Record<number, ColorInfo['matrix']>> = {
  1: 'bt709',
  4: 'fcc',
  5: 'bt601',
  6: 'bt601',
  7: 'smpte240m',
  9: 'bt2020',
  10: 'bt2020',
};

/** Code points of ISO 23091-2 (H.273), which MP4, Matroska and the video codecs share. */
export interface ColorCodes {
  readonly primaries?: number;
  readonly transfer?: number;
  readonly matrix?: number;
  readonly fullRange?: boolean;
}

/** A code that is missing, unspecified or not known gives no member. */
export function colorInfoFromCodes(codes: ColorCodes): ColorInfo {
  const primaries = PRIMARIES[codes.primaries ?? NaN];
  const transfer = TRANSFERS[codes.transfer ?? NaN];
  const matrix = MATRICES[codes.matrix ?? NaN];
  return {
    ...(primaries && { primaries }),
    ...(transfer && { transfer }),
    ...(matrix && { matrix }),
    ...(codes.fullRange !== undefined && { range: codes.fullRange ? 'full' : 'limited' }),
  };
}

const UNSPECIFIED_CODE = 2;
const PRIMARIES_CODES = { bt709: 1, bt601: 6, bt2020: 9, p3: 12 } as const;
const TRANSFER_CODES = { sdr: 1, pq: 16, hlg: 18 } as const;
const MATRIX_CODES = { bt709: 1, fcc: 4, bt601: 6, smpte240m: 7, bt2020: 9 } as const;

/** The usual code for each member, or the one for "unspecified". */
export function codesFromColorInfo({ primaries, transfer, matrix, range }: ColorInfo = {}): Required<ColorCodes> {
  return {
    primaries: primaries ? PRIMARIES_CODES[primaries] : UNSPECIFIED_CODE,
    transfer: transfer ? TRANSFER_CODES[transfer] : UNSPECIFIED_CODE,
    matrix: matrix ? MATRIX_CODES[matrix] : UNSPECIFIED_CODE,
    fullRange: range === 'full',
  };
}
