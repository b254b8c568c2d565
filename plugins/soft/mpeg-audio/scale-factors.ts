import type { PacketBits } from '../dsp/packet-bits.js';
import { MAX_BANDS } from './bands.js';
import { BlockType, type Granule } from './granule.js';

/** slen1 and slen2 by scalefac_compress. */
const LOW_BITS = [0, 0, 0, 0, 3, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4];
const HIGH_BITS = [0, 1, 2, 3, 0, 1, 2, 3, 1, 2, 3, 1, 2, 3, 2, 3];

/** How many bands each of the four parts has: in a long, a short and a mixed block. */
type Partition = readonly (readonly number[])[];
const MPEG_1_PARTITION: Partition = [
  [6, 5, 5, 5],
  [9, 9, 6, 12],
  [8, 9, 6, 12],
];

/** From `first` on, scalefac_compress counts through the widths of the four parts, as digits to these bases. */
interface Mpeg2Range {
  readonly first: number;
  readonly bases: readonly number[];
  readonly partition: Partition;
}

/** ISO 13818-3, 2.4.3.2. */
const MPEG_2_RANGES: readonly Mpeg2Range[] = [
  {
    first: 0,
    bases: [5, 5, 4, 4],
    partition: [
      [6, 5, 5, 5],
      [9, 9, 9, 9],
      [6, 9, 9, 9],
    ],
  },
  {
    first: 400,
    bases: [5, 5, 4, 1],
    partition: [
      [6, 5, 7, 3],
      [9, 9, 12, 6],
      [6, 9, 12, 6],
    ],
  },
  {
    first: 500,
    bases: [4, 3, 1, 1],
    partition: [
      [11, 10, 0, 0],
      [18, 18, 0, 0],
      [15, 18, 0, 0],
    ],
  },
];
const INTENSITY_RANGES: readonly Mpeg2Range[] = [
  {
    first: 0,
    bases: [5, 6, 6, 1],
    partition: [
      [7, 7, 7, 0],
      [12, 12, 12, 0],
      [6, 15, 12, 0],
    ],
  },
  {
    first: 180,
    bases: [4, 4, 4, 1],
    partition: [
      [6, 6, 6, 3],
      [12, 9, 9, 6],
      [6, 12, 9, 6],
    ],
  },
  {
    first: 244,
    bases: [4, 3, 1, 1],
    partition: [
      [8, 8, 5, 0],
      [15, 12, 9, 0],
      [6, 18, 9, 0],
    ],
  },
];
/** ISO 11172-3, table B.6. */
const PREEMPHASIS = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 3, 2, 0];
const UNITY_GAIN = 210;
const STEPS_BELOW_ZERO = 200;
/** By global gain less what a band takes off it, in quarters of an octave. */
const GAINS = Float64Array.from(
  { length: STEPS_BELOW_ZERO + 256 },
  (_, index) => 2 ** ((index - STEPS_BELOW_ZERO - UNITY_GAIN) / 4),
);

/** The scale factors of one channel, in the order of its bands. */
export class ScaleFactors {
  readonly values = new Uint8Array(MAX_BANDS);
  /** How many bits each had. */
  readonly widthsBits = new Uint8Array(MAX_BANDS);
  private readonly partBits = new Uint8Array(4);

  /** `kept` is scfsi: a bit for each part, from the top, that stays as in the granule before. */
  readMpeg1(bits: PacketBits, granule: Granule, kept: number): void {
    const compress = granule.scaleFactorCompress;
    for (let part = 0; part < 4; part++) this.partBits[part] = (part < 2 ? LOW_BITS : HIGH_BITS)[compress]!;
    this.read(bits, granule, MPEG_1_PARTITION, granule.blockType === BlockType.SHORT ? 0 : kept);
  }

  readMpeg2(bits: PacketBits, granule: Granule, holdsIntensity: boolean): void {
    const ranges = holdsIntensity ? INTENSITY_RANGES : MPEG_2_RANGES;
    const compress = granule.scaleFactorCompress >> Number(holdsIntensity);
    const range = ranges[compress < ranges[1]!.first ? 0 : compress < ranges[2]!.first ? 1 : 2]!;
    for (let part = 3, digits = compress - range.first; part >= 0; part--) {
      this.partBits[part] = digits % range.bases[part]!;
      digits = (digits / range.bases[part]!) | 0;
    }
    granule.hasPreemphasis = range === MPEG_2_RANGES[2];
    this.read(bits, granule, range.partition, 0);
  }

  /** Scales the lines before `end`. */
  apply(granule: Granule, lines: Float64Array, end: number): void {
    const { edges, longCount } = granule.bands;
    const shift = granule.hasCoarseScale ? 2 : 1;
    for (let band = 0, line = 0; line < end; band++) {
      const isLong = band < longCount;
      const factor = this.values[band]! + (isLong && granule.hasPreemphasis ? PREEMPHASIS[band]! : 0);
      const windowSteps = isLong ? 0 : 8 * granule.windowGains[(band - longCount) % 3]!;
      const gain = GAINS[STEPS_BELOW_ZERO + granule.globalGain - windowSteps - (factor << shift)]!;
      for (const stop = Math.min(end, edges[band + 1]!); line < stop; line++) lines[line]! *= gain;
    }
  }

  private read(bits: PacketBits, { bands }: Granule, partition: Partition, kept: number): void {
    const { values, widthsBits } = this;
    const counts = partition[bands.longCount === bands.count ? 0 : bands.longCount === 0 ? 1 : 2]!;
    let band = 0;
    for (let part = 0; part < 4; part++) {
      const width = this.partBits[part]!;
      const end = band + counts[part]!;
      if (kept & (8 >> part)) band = end;
      for (; band < end; band++) {
        values[band] = bits.read(width);
        widthsBits[band] = width;
      }
    }
    for (; band < bands.count; band++) values[band] = 0;
  }
}
