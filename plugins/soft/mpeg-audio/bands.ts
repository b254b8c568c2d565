export const LINES = 576;
/** 13 short bands in each of three windows. */
export const MAX_BANDS = 39;

/** The scale factor bands of a granule in the order of the stream: long ones, then each short one for each window. */
export interface BandLayout {
  /** Where each begins, and at last where they end. */
  readonly edges: Int32Array;
  readonly count: number;
  readonly longCount: number;
}

export type BandLayouts = Readonly<Record<'long' | 'short' | 'mixed', BandLayout>>;

const LONG_22_050 = [6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54];
const SHORT_16_000 = [4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18];
/** The long and short widths by sample rate: ISO 11172-3, table B.8, ISO 13818-3, table B.2, and MPEG-2.5. */
const WIDTHS: Readonly<Record<number, readonly [number[], number[]]>> = {
  48_000: [
    [4, 4, 4, 4, 4, 4, 6, 6, 6, 8, 10, 12, 16, 18, 22, 28, 34, 40, 46, 54, 54, 192],
    [4, 4, 4, 4, 6, 6, 10, 12, 14, 16, 20, 26, 66],
  ],
  44_100: [
    [4, 4, 4, 4, 4, 4, 6, 6, 8, 8, 10, 12, 16, 20, 24, 28, 34, 42, 50, 54, 76, 158],
    [4, 4, 4, 4, 6, 8, 10, 12, 14, 18, 22, 30, 56],
  ],
  32_000: [
    [4, 4, 4, 4, 4, 4, 6, 6, 8, 10, 12, 16, 20, 24, 30, 38, 46, 56, 68, 84, 102, 26],
    [4, 4, 4, 4, 6, 8, 12, 16, 20, 26, 34, 42, 12],
  ],
  24_000: [
    [6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 18, 22, 26, 32, 38, 46, 54, 62, 70, 76, 36],
    [4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 32, 44, 12],
  ],
  22_050: [LONG_22_050, [4, 4, 4, 6, 6, 8, 10, 14, 18, 26, 32, 42, 18]],
  16_000: [LONG_22_050, SHORT_16_000],
  12_000: [LONG_22_050, SHORT_16_000],
  11_025: [LONG_22_050, SHORT_16_000],
  8_000: [
    [12, 12, 12, 12, 12, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 76, 90, 2, 2, 2, 2, 2],
    [8, 8, 8, 12, 16, 20, 24, 28, 36, 2, 2, 2, 26],
  ],
};

function layoutOf(long: readonly number[], short: readonly number[]): BandLayout {
  const widths = [...long, ...short.flatMap((width) => [width, width, width])];
  let edge = 0;
  const edges = Int32Array.from([0, ...widths], (width) => (edge += width));
  return { edges, count: widths.length, longCount: long.length };
}

export const BAND_LAYOUTS: ReadonlyMap<number, BandLayouts> = new Map(
  Object.entries(WIDTHS).map(([rate, [long, short]]) => {
    const mixed = layoutOf(long.slice(0, Number(rate) >= 32_000 ? 8 : 6), short.slice(3));
    return [Number(rate), { long: layoutOf(long, []), short: layoutOf([], short), mixed }];
  }),
);
