// The full-rate speech decoder of ETSI GSM 06.10, in the fixed-point steps that it prescribes.
import { Bits } from '../dsp/bits';
import { emit } from '../ports';
import { allocate, Span } from '../span';

const FRAME_SAMPLES = 160;
const SUBFRAME_SAMPLES = 40;
const PULSES = 13;
const FILTER_ORDER = 8;
const MIN_LAG = 40;
const MAX_LAG = 120;
const DEEMPHASIS = 28_180;

/** For each log-area ratio: the size of its code, and the offset and inverse slope of its quantizer (B and INVA). */
const RATIO_BITS: StaticArray<i32> = [6, 6, 5, 5, 4, 4, 3, 3];
const RATIO_OFFSETS: StaticArray<i32> = [0, 0, 2048, -2560, 94, -1792, -341, -1144];
const RATIO_SCALES: StaticArray<i32> = [13_107, 13_107, 13_107, 13_107, 19_223, 17_476, 31_454, 29_708];
const LONG_TERM_GAINS: StaticArray<i32> = [3277, 11_469, 21_299, 32_767];
const PULSE_MANTISSAS: StaticArray<i32> = [18_431, 20_479, 22_527, 24_575, 26_623, 28_671, 30_719, 32_767];
/** The stretches of a frame. The filter moves from the last frame's to this one's over the first three. */
const STRETCH_EDGES: StaticArray<i32> = [0, 13, 27, 40, FRAME_SAMPLES];

const ratios = allocate<i32>(FILTER_ORDER);
const earlierRatios = allocate<i32>(FILTER_ORDER);
const reflections = allocate<i32>(FILTER_ORDER);
const lattice = allocate<i32>(FILTER_ORDER + 1);
/** As far back as a lag can reach, and then the frame. */
const excitation = allocate<i32>(MAX_LAG + FRAME_SAMPLES);
const samples = allocate<f32>(FRAME_SAMPLES);
const planes = allocate<Span<f32>>(1);
planes[0] = samples;
let lag = MIN_LAG;
let emphasis = 0;

export function gsmFlush(): void {
  ratios.clear(FILTER_ORDER);
  lattice.clear(FILTER_ORDER + 1);
  excitation.clear(MAX_LAG + FRAME_SAMPLES);
  lag = MIN_LAG;
  emphasis = 0;
}

/** Every pattern of bits is a valid frame. */
export function gsmDecode(sampleCount: i32): void {
  for (let done = 0; done < sampleCount; done += FRAME_SAMPLES) {
    readRatios();
    excitation.copy(excitation.from(FRAME_SAMPLES), MAX_LAG);
    for (let at = 0; at < FRAME_SAMPLES; at += SUBFRAME_SAMPLES) readSubframe(excitation.from(MAX_LAG + at));
    for (let stretch = 0; stretch < 4; stretch++) {
      interpolateFilter(stretch);
      synthesize(STRETCH_EDGES[stretch], STRETCH_EDGES[stretch + 1]);
    }
    emit(planes, 1, done, FRAME_SAMPLES);
  }
}

/** The rounded product of two fractions of 15 bits. */
// @inline
function multiply(a: i32, b: i32): i32 {
  return (a * b + (1 << 14)) >> 15;
}

/** A branch, since it is seldom taken and the filter waits for each result. */
// @inline
function saturate(value: i32): i32 {
  if (<i32>(<i16>value) === value) return value;
  return value < 0 ? i16.MIN_VALUE : i16.MAX_VALUE;
}

function readRatios(): void {
  for (let index = 0; index < FILTER_ORDER; index++) {
    const codeBits = RATIO_BITS[index];
    const code = Bits.readLowFirst(codeBits) - (1 << (codeBits - 1));
    earlierRatios[index] = ratios[index];
    ratios[index] = 2 * multiply(RATIO_SCALES[index], (code << 10) - 2 * RATIO_OFFSETS[index]);
  }
}

/** An echo of the earlier excitation, plus a pulse at every third sample. */
function readSubframe(subframe: Span<i32>): void {
  const statedLag = Bits.readLowFirst(7);
  if (statedLag >= MIN_LAG && statedLag <= MAX_LAG) lag = statedLag;
  const gain = LONG_TERM_GAINS[Bits.readLowFirst(2)];
  for (let index = 0; index < SUBFRAME_SAMPLES; index++) subframe[index] = multiply(gain, subframe[index - lag]);
  const firstPulse = Bits.readLowFirst(2);
  // The peak is a small floating-point number, whose lowest values are not normalized.
  const peak = Bits.readLowFirst(6);
  let exponent = peak > 15 ? (peak >> 3) - 1 : 0;
  let mantissa = peak - (exponent << 3);
  for (; mantissa < 8; exponent--) mantissa = 2 * mantissa + 1;
  const shift = 6 - exponent;
  for (let pulse = 0, index = firstPulse; pulse < PULSES; pulse++, index += 3) {
    const level = multiply(PULSE_MANTISSAS[mantissa - 8], (2 * Bits.readLowFirst(3) - 7) << 12);
    subframe[index] = saturate(subframe[index] + ((level + ((1 << shift) >> 1)) >> shift));
  }
}

function interpolateFilter(stretch: i32): void {
  for (let index = 0; index < FILTER_ORDER; index++) {
    const earlier = earlierRatios[index];
    let ratio = ratios[index];
    if (stretch === 0) ratio = (earlier >> 2) + (ratio >> 2) + (earlier >> 1);
    else if (stretch === 1) ratio = (earlier >> 1) + (ratio >> 1);
    else if (stretch === 2) ratio = (earlier >> 2) + (ratio >> 2) + (ratio >> 1);
    // Three straight lines stand in for the curve from log-area ratio to reflection coefficient.
    const size = abs(ratio);
    const reflection = size < 11_059 ? 2 * size : size < 20_070 ? size + 11_059 : saturate((size >> 2) + 26_112);
    reflections[index] = ratio < 0 ? -reflection : reflection;
  }
}

function synthesize(start: i32, end: i32): void {
  for (let index = start; index < end; index++) {
    let speech = excitation[MAX_LAG + index];
    for (let stage = FILTER_ORDER - 1; stage >= 0; stage--) {
      const reflection = reflections[stage];
      const delayed = lattice[stage];
      speech = saturate(speech - multiply(reflection, delayed));
      lattice[stage + 1] = saturate(delayed + multiply(reflection, speech));
    }
    lattice[0] = speech;
    emphasis = saturate(speech + multiply(emphasis, DEEMPHASIS));
    // The result has 13 bits.
    samples[index] = <f32>(saturate(emphasis * 2) & ~7) / 32_768;
  }
}
