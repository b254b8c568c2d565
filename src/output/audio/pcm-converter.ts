import { usualChannelMask } from '../../media/channel-mask.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import { Resampler } from './resampler.js';

const HALF_POWER = Math.SQRT1_2;
const [LEFT, RIGHT, CENTRE] = [0, 1, 2];
/** For each bit of a channel mask, its share of the left and the right of a stereo downmix (ITU-R BS.775). */
const STEREO_GAINS = [
  [1, 0],
  [0, 1],
  [HALF_POWER, HALF_POWER],
  [0, 0],
  [HALF_POWER, 0],
  [0, HALF_POWER],
  [1, 0],
  [0, 1],
  [0.5, 0.5],
  [HALF_POWER, 0],
  [0, HALF_POWER],
];

/** Converts a stream to another rate and other channels, with no net delay. */
export class PcmConverter {
  private readonly matrix: number[][] | undefined;
  private readonly resampler: Resampler | undefined;

  constructor(
    private readonly from: PcmFormat,
    to: PcmFormat,
  ) {
    if (from.channelCount !== to.channelCount) this.matrix = mixingMatrix(speakersOf(from), speakersOf(to));
    if (from.sampleRate !== to.sampleRate)
      this.resampler = new Resampler(from.sampleRate, to.sampleRate, to.channelCount);
  }

  /** Gives `samples` itself where the formats agree. */
  convert(samples: Float32Array): Float32Array {
    const mixed = this.matrix ? mix(samples, this.from.channelCount, this.matrix) : samples;
    return this.resampler?.process(mixed, false) ?? mixed;
  }

  /** What is still held back at the end of the stream. */
  finish(): Float32Array | undefined {
    return this.resampler?.process(new Float32Array(0), true);
  }
}

/** The mask bit of each channel. One that the mask does not place counts as centre. */
function speakersOf({ channelCount, channelMask = usualChannelMask(channelCount) ?? 3 }: PcmFormat): number[] {
  const bits = [...Array(32).keys()].filter((bit) => (channelMask >>> bit) & 1);
  return Array.from({ length: channelCount }, (_, channel) =>
    channelCount === 1 ? CENTRE : (bits[channel] ?? CENTRE),
  );
}

/** A row of input gains for each output channel, scaled so that the loudest row just cannot clip. */
function mixingMatrix(from: readonly number[], to: readonly number[]): number[][] {
  const rows = to.map((output) =>
    from.map((input) => {
      const [left = 0.5, right = 0.5] = STEREO_GAINS[input] ?? [];
      if (to.length === 1) return left + right;
      if (to.includes(input)) return Number(input === output);
      return output === LEFT ? left : output === RIGHT ? right : 0;
    }),
  );
  const loudest = Math.max(...rows.map((row) => row.reduce((sum, gain) => sum + gain, 0))) || 1;
  return rows.map((row) => row.map((gain) => gain / loudest));
}

function mix(samples: Float32Array, channels: number, matrix: readonly number[][]): Float32Array {
  const output = new Float32Array((samples.length / channels) * matrix.length);
  for (let from = 0, to = 0; from < samples.length; from += channels) {
    for (const row of matrix) {
      let sum = 0;
      for (let channel = 0; channel < channels; channel++) sum += row[channel]! * samples[from + channel]!;
      output[to++] = sum;
    }
  }
  return output;
}
