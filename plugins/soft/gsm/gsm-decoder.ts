import { clampInt16, INT16_TO_FLOAT } from '../block-codec.js';
import type { BitCalls } from '../codec-module.js';

export const GSM_FRAME_SAMPLES = 160;
const SUBFRAME_SAMPLES = 40;
const PULSES = 13;
const FILTER_ORDER = 8;
const Lag = { MIN: 40, MAX: 120 } as const;
const DEEMPHASIS = 28_180;

/** For each log-area ratio: the size of its code, and the offset and inverse slope of its quantizer (B and INVA). */
const RATIO_BITS = [6, 6, 5, 5, 4, 4, 3, 3];
const RATIO_OFFSETS = [0, 0, 2048, -2560, 94, -1792, -341, -1144];
const RATIO_SCALES = [13_107, 13_107, 13_107, 13_107, 19_223, 17_476, 31_454, 29_708];
const LONG_TERM_GAINS = [3277, 11_469, 21_299, 32_767];
const PULSE_MANTISSAS = [18_431, 20_479, 22_527, 24_575, 26_623, 28_671, 30_719, 32_767];
/** Where each stretch of a frame ends. The filter moves from the last frame's to this one's over the first three. */
const STRETCH_ENDS = [13, 27, 40, GSM_FRAME_SAMPLES];

/** The rounded product of two fractions of 15 bits. */
const multiply = (a: number, b: number): number => (a * b + 2 ** 14) >> 15;

/** The full-rate speech decoder of ETSI GSM 06.10, in the fixed-point steps that it prescribes. */
export class GsmDecoder {
  private ratios = new Int32Array(FILTER_ORDER);
  private earlierRatios = new Int32Array(FILTER_ORDER);
  private readonly reflections = new Int32Array(FILTER_ORDER);
  private readonly lattice = new Int32Array(FILTER_ORDER + 1);
  /** As far back as a lag can reach, and then the frame. */
  private readonly excitation = new Int32Array(Lag.MAX + GSM_FRAME_SAMPLES);
  private lag: number = Lag.MIN;
  private emphasis = 0;

  /** Every pattern of bits is a valid frame. */
  decode(bits: BitCalls, samples: Float32Array, to: number): void {
    this.readRatios(bits);
    this.excitation.copyWithin(0, GSM_FRAME_SAMPLES);
    for (let at = 0; at < GSM_FRAME_SAMPLES; at += SUBFRAME_SAMPLES) this.readSubframe(bits, Lag.MAX + at);
    for (let stretch = 0, index = 0; index < GSM_FRAME_SAMPLES; stretch++) {
      this.interpolateFilter(stretch);
      for (; index < STRETCH_ENDS[stretch]!; index++) {
        const speech = this.filter(this.excitation[Lag.MAX + index]!);
        this.emphasis = clampInt16(speech + multiply(this.emphasis, DEEMPHASIS));
        // The result has 13 bits.
        samples[to + index] = (clampInt16(2 * this.emphasis) & ~7) * INT16_TO_FLOAT;
      }
    }
  }

  private readRatios(bits: BitCalls): void {
    const ratios = this.earlierRatios;
    this.earlierRatios = this.ratios;
    this.ratios = ratios;
    for (let index = 0; index < FILTER_ORDER; index++) {
      const codeBits = RATIO_BITS[index]!;
      const code = bits.readBitsLowFirst(codeBits) - (1 << (codeBits - 1));
      ratios[index] = 2 * multiply(RATIO_SCALES[index]!, (code << 10) - 2 * RATIO_OFFSETS[index]!);
    }
  }

  /** An echo of the earlier excitation, plus a pulse at every third sample. */
  private readSubframe(bits: BitCalls, at: number): void {
    const { excitation } = this;
    const lag = bits.readBitsLowFirst(7);
    if (lag >= Lag.MIN && lag <= Lag.MAX) this.lag = lag;
    const gain = LONG_TERM_GAINS[bits.readBitsLowFirst(2)]!;
    for (let index = at; index < at + SUBFRAME_SAMPLES; index++) {
      excitation[index] = multiply(gain, excitation[index - this.lag]!);
    }
    const firstPulse = at + bits.readBitsLowFirst(2);
    // The peak is a small floating-point number, whose lowest values are not normalized.
    const peak = bits.readBitsLowFirst(6);
    let exponent = peak > 15 ? (peak >> 3) - 1 : 0;
    let mantissa = peak - (exponent << 3);
    for (; mantissa < 8; exponent--) mantissa = 2 * mantissa + 1;
    const shift = 6 - exponent;
    for (let pulse = 0, index = firstPulse; pulse < PULSES; pulse++, index += 3) {
      const level = multiply(PULSE_MANTISSAS[mantissa - 8]!, (2 * bits.readBitsLowFirst(3) - 7) << 12);
      excitation[index] = clampInt16(excitation[index]! + ((level + ((1 << shift) >> 1)) >> shift));
    }
  }

  private interpolateFilter(stretch: number): void {
    for (let index = 0; index < FILTER_ORDER; index++) {
      const earlier = this.earlierRatios[index]!;
      let ratio = this.ratios[index]!;
      if (stretch === 0) ratio = (earlier >> 2) + (ratio >> 2) + (earlier >> 1);
      else if (stretch === 1) ratio = (earlier >> 1) + (ratio >> 1);
      else if (stretch === 2) ratio = (earlier >> 2) + (ratio >> 2) + (ratio >> 1);
      // Three straight lines stand in for the curve from log-area ratio to reflection coefficient.
      const size = Math.abs(ratio);
      const reflection = size < 11_059 ? 2 * size : size < 20_070 ? size + 11_059 : clampInt16((size >> 2) + 26_112);
      this.reflections[index] = ratio < 0 ? -reflection : reflection;
    }
  }

  private filter(input: number): number {
    const { lattice, reflections } = this;
    let value = input;
    for (let stage = FILTER_ORDER - 1; stage >= 0; stage--) {
      value = clampInt16(value - multiply(reflections[stage]!, lattice[stage]!));
      lattice[stage + 1] = clampInt16(lattice[stage]! + multiply(reflections[stage]!, value));
    }
    return (lattice[0] = value);
  }
}
