export const FRAME_LINES = 1024;
export const SHORT_LINES = 128;

/** The scale factor bands of one length of window. */
export interface Bands {
  /** Where each begins, and at last where they end. */
  readonly edges: Int32Array;
  /** Temporal noise shaping stops at this band. */
  readonly tnsLimit: number;
}

export interface RateBands {
  readonly long: Bands;
  readonly short: Bands;
}

const times = (count: number, width: number): number[] => new Array<number>(count).fill(width);

// The widths of the bands, from ISO 14496-3, 4.5.4.
const LONG_96 = [...times(14, 4), ...times(5, 8), ...times(5, 12), 16, 16, 24, 28, 36, 44, ...times(11, 64)];
const LONG_64 = [...times(14, 4), ...times(4, 8), 12, 12, 12, 16, 16, 16, 20, 24, 24, 28, 36, ...times(18, 40)];
const LONG_32 = [...times(10, 4), ...times(7, 8), ...times(4, 12), 16, 16, 20, 20, 24, 24, 28, 28, ...times(22, 32)];
const LONG_48 = [...LONG_32.slice(0, -3), 96];
const LONG_24 = [
  ...times(11, 4),
  ...times(10, 8),
  ...[12, 12, 12, 12, 16, 16, 16, 20, 20, 24, 24, 28, 28, 32, 36, 36, 40, 44, 48, 52, 52],
  ...times(5, 64),
];
const LONG_16 = [
  ...times(11, 8),
  ...times(9, 12),
  ...[16, 16, 16, 16, 20, 20, 20, 24, 24, 28, 28, 32, 36, 40, 40, 44, 48, 52, 56, 60, 64, 64, 64],
];
const LONG_8 = [
  ...times(13, 12),
  ...times(7, 16),
  ...[20, 20, 20, 20, 24, 24, 24, 28, 28, 32, 36, 36, 40, 44, 48, 52, 56, 60, 64, 80],
];
const SHORT_96 = [4, 4, 4, 4, 4, 4, 8, 8, 8, 16, 28, 36];
const SHORT_48 = [4, 4, 4, 4, 4, 8, 8, 8, 12, 12, 12, 16, 16, 16];
const SHORT_24 = [4, 4, 4, 4, 4, 4, 4, 8, 8, 8, 12, 12, 16, 16, 20];
const SHORT_16 = [4, 4, 4, 4, 4, 4, 4, 4, 8, 8, 12, 12, 16, 20, 20];
const SHORT_8 = [4, 4, 4, 4, 4, 4, 4, 8, 8, 8, 8, 12, 16, 20, 20];

/** The lowest sample rate that takes each set, then the long and the short widths, each with its TNS limit. */
const BY_RATE: readonly (readonly [number, number[], number, number[], number])[] = [
  [75_132, LONG_96, 31, SHORT_96, 9],
  [55_426, LONG_64, 34, SHORT_96, 10],
  [46_009, LONG_48, 40, SHORT_48, 14],
  [37_566, LONG_48, 42, SHORT_48, 14],
  [27_713, LONG_32, 51, SHORT_48, 14],
  [18_783, LONG_24, 46, SHORT_24, 14],
  [9_391, LONG_16, 42, SHORT_16, 14],
  [0, LONG_8, 39, SHORT_8, 14],
];

function toBands(widths: readonly number[], tnsLimit: number): Bands {
  let edge = 0;
  return { edges: Int32Array.from([0, ...widths], (width) => (edge += width)), tnsLimit };
}

export function bandsAt(sampleRate: number): RateBands {
  const [, long, longLimit, short, shortLimit] = BY_RATE.find(([lowest]) => sampleRate >= lowest)!;
  return { long: toBands(long, longLimit), short: toBands(short, shortLimit) };
}
