import { MAX_BANDS } from './bands.js';
import type { Granule } from './granule.js';
import type { ScaleFactors } from './scale-factors.js';

export const StereoTool = { INTENSITY: 1, MID_SIDE: 2 } as const;

/** The left channel's share at each of MPEG-1's intensity positions. */
const LEFT_SHARES = Array.from({ length: 7 }, (_, position) => 1 / (1 + Math.tan(((6 - position) * Math.PI) / 12)));
const isIntensity = new Uint8Array(MAX_BANDS);

export function undoMidSide(left: Float64Array, right: Float64Array, start: number, end: number): void {
  for (let line = start; line < end; line++) {
    const mid = left[line]!;
    const side = right[line]!;
    left[line] = (mid + side) * Math.SQRT1_2;
    right[line] = (mid - side) * Math.SQRT1_2;
  }
}

/**
 * Above the right channel's last line, its scale factors are positions, by which the left channel's lines are shared
 * out (ISO 11172-3, 2.4.3.4.9.3 and 13818-3, 2.4.3.2). `granule` and `positions` are the right channel's.
 */
export function undoIntensity(
  left: Float64Array,
  right: Float64Array,
  granule: Granule,
  positions: ScaleFactors,
  isMpeg1: boolean,
  hasMidSide: boolean,
): void {
  const { edges, count, longCount } = granule.bands;
  const windows = count === longCount ? 1 : 3;
  markIntensityBands(right, granule);
  for (let band = 0; band < count; band++) {
    const start = edges[band]!;
    const end = edges[band + 1]!;
    // The top band has no scale factor, and follows the one below.
    const source = band >= count - windows ? band - windows : band;
    const position = positions.values[source]!;
    const isLegal = isMpeg1 ? position < 7 : position === 0 || position !== (1 << positions.widthsBits[source]!) - 1;
    if (!isIntensity[band] || !isLegal) {
      if (hasMidSide) undoMidSide(left, right, start, end);
      continue;
    }
    const lesser = 2 ** (-((position + 1) >> 1) / (granule.scaleFactorCompress & 1 ? 2 : 4));
    const leftGain = isMpeg1 ? LEFT_SHARES[position]! : position & 1 ? lesser : 1;
    const rightGain = isMpeg1 ? 1 - leftGain : position & 1 ? 1 : lesser;
    for (let line = start; line < end; line++) {
      right[line] = left[line]! * rightGain;
      left[line]! *= leftGain;
    }
  }
}

/** Each short window has a last line of its own, and a long band lies below all three. */
function markIntensityBands(right: Float64Array, { bands: { edges, count, longCount } }: Granule): void {
  for (let band = count - 1, soundingWindows = 0; band >= 0; band--) {
    const windows = band < longCount ? 0b111 : 1 << ((band - longCount) % 3);
    for (let line = edges[band]!; line < edges[band + 1]! && !(soundingWindows & windows); line++) {
      if (right[line] !== 0) soundingWindows |= windows;
    }
    isIntensity[band] = Number(!(soundingWindows & windows));
  }
}
