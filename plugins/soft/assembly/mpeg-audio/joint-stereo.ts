import { add, mul, sub } from '../dsp/vector';
import { allocate, Span } from '../span';
import { BandLayout, MAX_BANDS } from './bands';
import { Granule } from './granule';
import { ScaleFactors } from './scale-factors';

export const enum StereoTool {
  INTENSITY = 1,
  MID_SIDE = 2,
}

const isIntensity = allocate<bool>(MAX_BANDS);

/** `start` and `end` are even. */
export function undoMidSide(left: Span<f32>, right: Span<f32>, start: i32, end: i32): void {
  const scale = f32x4.splat(<f32>Math.SQRT1_2);
  for (let line = start; line < end; line += 2) {
    const mid = v128.load64_zero(left.addressOf(line));
    const side = v128.load64_zero(right.addressOf(line));
    v128.store64_lane(left.addressOf(line), mul(add(mid, side), scale), 0);
    v128.store64_lane(right.addressOf(line), mul(sub(mid, side), scale), 0);
  }
}

/**
 * Above the right channel's last line, its scale factors are positions, by which the left channel's lines are shared
 * out (ISO 11172-3, 2.4.3.4.9.3 and 13818-3, 2.4.3.2). `granule` and `positions` are the right channel's.
 */
export function undoIntensity(
  left: Span<f32>,
  right: Span<f32>,
  granule: Granule,
  positions: ScaleFactors,
  isMpeg1: bool,
  hasMidSide: bool,
): void {
  const bands = granule.bands;
  const windows = bands.count === bands.longCount ? 1 : 3;
  markIntensityBands(right, bands);
  for (let band = 0; band < bands.count; band++) {
    const start = bands.edges[band];
    const end = bands.edges[band + 1];
    // The top band has no scale factor, and follows the one below.
    const source = band >= bands.count - windows ? band - windows : band;
    const position = positions.values[source];
    const isLegal = isMpeg1 ? position < 7 : position === 0 || position !== (1 << positions.widthsBits[source]) - 1;
    if (!isIntensity[band] || !isLegal) {
      if (hasMidSide) undoMidSide(left, right, start, end);
      continue;
    }
    let leftGain: f64 = 1;
    let rightGain: f64 = 1;
    if (isMpeg1) {
      leftGain = 1 / (1 + Math.tan((<f64>(6 - position) * Math.PI) / 12));
      rightGain = 1 - leftGain;
    } else {
      const lesser = Math.pow(2, -(<f64>((position + 1) >> 1)) / (granule.scaleFactorCompress & 1 ? 2 : 4));
      if (position & 1) leftGain = lesser;
      else rightGain = lesser;
    }
    for (let line = start; line < end; line++) {
      right[line] = left[line] * <f32>rightGain;
      left[line] *= <f32>leftGain;
    }
  }
}

/** Each short window has a last line of its own, and a long band lies below all three. */
function markIntensityBands(right: Span<f32>, bands: BandLayout): void {
  for (let band = bands.count - 1, soundingWindows = 0; band >= 0; band--) {
    const windows = band < bands.longCount ? 0b111 : 1 << ((band - bands.longCount) % 3);
    for (let line = bands.edges[band]; line < bands.edges[band + 1] && !(soundingWindows & windows); line++) {
      if (right[line] !== 0) soundingWindows |= windows;
    }
    isIntensity[band] = !(soundingWindows & windows);
  }
}
