import { allocate, Span } from '../span';

export const LINES = 576;
/** 13 short bands in each of three windows. */
export const MAX_BANDS = 39;

// The widths of the bands: ISO 11172-3, table B.8, ISO 13818-3, table B.2, and MPEG-2.5.
const LONG_48_000: StaticArray<i32> = [4, 4, 4, 4, 4, 4, 6, 6, 6, 8, 10, 12, 16, 18, 22, 28, 34, 40, 46, 54, 54, 192];
const LONG_44_100: StaticArray<i32> = [4, 4, 4, 4, 4, 4, 6, 6, 8, 8, 10, 12, 16, 20, 24, 28, 34, 42, 50, 54, 76, 158];
const LONG_32_000: StaticArray<i32> = [4, 4, 4, 4, 4, 4, 6, 6, 8, 10, 12, 16, 20, 24, 30, 38, 46, 56, 68, 84, 102, 26];
const LONG_24_000: StaticArray<i32> = [6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 18, 22, 26, 32, 38, 46, 54, 62, 70, 76, 36];
const LONG_22_050: StaticArray<i32> = [6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54];
const LONG_8_000: StaticArray<i32> = [
  12, 12, 12, 12, 12, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 76, 90, 2, 2, 2, 2, 2,
];
const SHORT_48_000: StaticArray<i32> = [4, 4, 4, 4, 6, 6, 10, 12, 14, 16, 20, 26, 66];
const SHORT_44_100: StaticArray<i32> = [4, 4, 4, 4, 6, 8, 10, 12, 14, 18, 22, 30, 56];
const SHORT_32_000: StaticArray<i32> = [4, 4, 4, 4, 6, 8, 12, 16, 20, 26, 34, 42, 12];
const SHORT_24_000: StaticArray<i32> = [4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 32, 44, 12];
const SHORT_22_050: StaticArray<i32> = [4, 4, 4, 6, 6, 8, 10, 14, 18, 26, 32, 42, 18];
const SHORT_16_000: StaticArray<i32> = [4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18];
const SHORT_8_000: StaticArray<i32> = [8, 8, 8, 12, 16, 20, 24, 28, 36, 2, 2, 2, 26];

/** The scale factor bands of a granule in the order of the stream: long ones, then each short one for each window. */
export class BandLayout {
  /** Where each begins, and at last where they end. */
  edges: Span<i32> = allocate<i32>(MAX_BANDS + 1);
  count: i32 = 0;
  longCount: i32 = 0;

  use(long: StaticArray<i32>, longCount: i32, short: StaticArray<i32>, firstShort: i32): void {
    this.longCount = longCount;
    this.count = longCount + 3 * (short.length - firstShort);
    for (let band = 0; band < this.count; band++) {
      const width = band < longCount ? long[band] : short[firstShort + (band - longCount) / 3];
      this.edges[band + 1] = this.edges[band] + width;
    }
  }
}

export const longBands = new BandLayout();
export const shortBands = new BandLayout();
export const mixedBands = new BandLayout();
let selectedRate = 0;

export function selectBands(sampleRate: i32): void {
  if (sampleRate === selectedRate) return;
  selectedRate = sampleRate;
  if (sampleRate === 48_000) use(LONG_48_000, SHORT_48_000, 8);
  else if (sampleRate === 44_100) use(LONG_44_100, SHORT_44_100, 8);
  else if (sampleRate === 32_000) use(LONG_32_000, SHORT_32_000, 8);
  else if (sampleRate === 24_000) use(LONG_24_000, SHORT_24_000, 6);
  else if (sampleRate === 22_050) use(LONG_22_050, SHORT_22_050, 6);
  else if (sampleRate === 8_000) use(LONG_8_000, SHORT_8_000, 6);
  else use(LONG_22_050, SHORT_16_000, 6);
}

function use(long: StaticArray<i32>, short: StaticArray<i32>, mixedLongCount: i32): void {
  longBands.use(long, long.length, short, short.length);
  shortBands.use(long, 0, short, 0);
  mixedBands.use(long, mixedLongCount, short, 3);
}
