import { Bits } from '../dsp/bits';
import { scaleLines } from '../dsp/vector';
import { allocate, Span, spanOf } from '../span';
import { MAX_BANDS } from './bands';
import { BlockType, Granule } from './granule';

/** slen1 and slen2 by scalefac_compress. */
const LOW_BITS: StaticArray<i32> = [0, 0, 0, 0, 3, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4];
const HIGH_BITS: StaticArray<i32> = [0, 1, 2, 3, 0, 1, 2, 3, 1, 2, 3, 1, 2, 3, 2, 3];

/** How many bands each of the four parts has: in a long, then in a short, then in a mixed block. */
type Partition = StaticArray<i32>;
const MPEG_1_PARTITION: Partition = [6, 5, 5, 5, 9, 9, 6, 12, 8, 9, 6, 12];

/** From `first` on, scalefac_compress counts through the widths of the four parts, as digits to these bases. */
class Mpeg2Range {
  first!: i32;
  bases!: StaticArray<i32>;
  partition!: Partition;
}

/** ISO 13818-3, 2.4.3.2. */
const MPEG_2_RANGES: Mpeg2Range[] = [
  { first: 0, bases: [5, 5, 4, 4], partition: [6, 5, 5, 5, 9, 9, 9, 9, 6, 9, 9, 9] },
  { first: 400, bases: [5, 5, 4, 1], partition: [6, 5, 7, 3, 9, 9, 12, 6, 6, 9, 12, 6] },
  { first: 500, bases: [4, 3, 1, 1], partition: [11, 10, 0, 0, 18, 18, 0, 0, 15, 18, 0, 0] },
];
const INTENSITY_RANGES: Mpeg2Range[] = [
  { first: 0, bases: [5, 6, 6, 1], partition: [7, 7, 7, 0, 12, 12, 12, 0, 6, 15, 12, 0] },
  { first: 180, bases: [4, 4, 4, 1], partition: [6, 6, 6, 3, 12, 9, 9, 6, 6, 12, 9, 6] },
  { first: 244, bases: [4, 3, 1, 1], partition: [8, 8, 5, 0, 15, 12, 9, 0, 6, 18, 9, 0] },
];
/** ISO 11172-3, table B.6. */
const PREEMPHASIS = spanOf<i32>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 3, 2, 0]);
const UNITY_GAIN = 210;
const STEPS_BELOW_ZERO = 200;
/** By global gain less what a band takes off it, in quarters of an octave. */
const GAINS = allocate<f32>(STEPS_BELOW_ZERO + 256).from(STEPS_BELOW_ZERO);

export function prepareScaleFactors(): void {
  for (let steps = -STEPS_BELOW_ZERO; steps < 256; steps++)
    GAINS[steps] = <f32>Math.pow(2, <f64>(steps - UNITY_GAIN) / 4);
}

/** The scale factors of one channel, in the order of its bands. */
export class ScaleFactors {
  values: Span<i32> = allocate<i32>(MAX_BANDS);
  /** How many bits each had. */
  widthsBits: Span<i32> = allocate<i32>(MAX_BANDS);
  private partBits: Span<i32> = allocate<i32>(4);

  /** `kept` is scfsi: a bit for each part, from the top, that stays as in the granule before. */
  readMpeg1(granule: Granule, kept: i32): void {
    const compress = granule.scaleFactorCompress;
    for (let part = 0; part < 4; part++) this.partBits[part] = part < 2 ? LOW_BITS[compress] : HIGH_BITS[compress];
    this.read(granule, MPEG_1_PARTITION, granule.blockType === BlockType.SHORT ? 0 : kept);
  }

  readMpeg2(granule: Granule, holdsIntensity: bool): void {
    const ranges = holdsIntensity ? INTENSITY_RANGES : MPEG_2_RANGES;
    const compress = granule.scaleFactorCompress >> (holdsIntensity ? 1 : 0);
    const range = ranges[compress < ranges[1].first ? 0 : compress < ranges[2].first ? 1 : 2];
    for (let part = 3, digits = compress - range.first; part >= 0; part--) {
      this.partBits[part] = digits % range.bases[part];
      digits /= range.bases[part];
    }
    granule.hasPreemphasis = range === MPEG_2_RANGES[2];
    this.read(granule, range.partition, 0);
  }

  /** Scales the lines before `end`. */
  apply(granule: Granule, lines: Span<f32>, end: i32): void {
    const edges = granule.bands.edges;
    const longCount = granule.bands.longCount;
    const shift = granule.hasCoarseScale ? 2 : 1;
    for (let band = 0; edges[band] < end; band++) {
      const isLong = band < longCount;
      const factor = this.values[band] + (isLong && granule.hasPreemphasis ? PREEMPHASIS[band] : 0);
      const windowSteps = isLong ? 0 : 8 * granule.windowGains[(band - longCount) % 3];
      scaleLines(lines, edges[band], edges[band + 1], GAINS[granule.globalGain - windowSteps - (factor << shift)]);
    }
  }

  private read(granule: Granule, partition: Partition, kept: i32): void {
    const counts = spanOf(partition).from(granule.blockType !== BlockType.SHORT ? 0 : granule.isMixed ? 8 : 4);
    let band = 0;
    for (let part = 0; part < 4; part++) {
      const width = this.partBits[part];
      const end = band + counts[part];
      if (kept & (8 >> part)) band = end;
      for (; band < end; band++) {
        this.values[band] = Bits.read(width);
        this.widthsBits[band] = width;
      }
    }
    for (; band < granule.bands.count; band++) this.values[band] = 0;
  }
}
