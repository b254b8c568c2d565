import { Imdct, overlap } from '../dsp/imdct.js';
import { FRAME_LINES, SHORT_LINES } from './bands.js';
import { WindowSequence } from './window-info.js';

const FULL_SCALE = 2 ** 15;
const LONG_IMDCT = new Imdct(2 * FRAME_LINES, 1 / FRAME_LINES / FULL_SCALE);
const SHORT_IMDCT = new Imdct(2 * SHORT_LINES, 1 / SHORT_LINES / FULL_SCALE);
const HALF = FRAME_LINES / 2;
/** So many samples lie on each side of a short slope between two frames. */
const FLAT = (FRAME_LINES - SHORT_LINES) / 2;

const sineSlope = (length: number): Float32Array =>
  Float32Array.from({ length }, (_, n) => Math.sin((Math.PI * (n + 0.5)) / (2 * length)));

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) sum += term *= (x * x) / (4 * k * k);
  return sum;
}

function kaiserBesselSlope(length: number, alpha: number): Float32Array {
  let total = 0;
  const sums = Array.from(
    { length: length + 1 },
    (_, n) => (total += besselI0(Math.PI * alpha * Math.sqrt(1 - ((2 * n) / length - 1) ** 2))),
  );
  return Float32Array.from({ length }, (_, n) => Math.sqrt(sums[n]! / total));
}

/** By window shape. */
const LONG_SLOPES = [sineSlope(FRAME_LINES), kaiserBesselSlope(FRAME_LINES, 4)];
const SHORT_SLOPES = [sineSlope(SHORT_LINES), kaiserBesselSlope(SHORT_LINES, 6)];

/** Turns one channel's spectra into samples (ISO 14496-3, 4.6.11). */
export class FilterBank {
  /** The middle halves of the last two frames. */
  private earlier = new Float32Array(FRAME_LINES);
  private later = new Float32Array(FRAME_LINES);
  private shape = 0;
  private endsShort = false;

  reset(): void {
    this.earlier.fill(0);
    this.shape = 0;
    this.endsShort = false;
  }

  /** Writes a frame of samples, `step` apart. */
  synthesize(
    lines: Float32Array,
    sequence: number,
    shape: number,
    output: Float32Array,
    to: number,
    step: number,
  ): void {
    const { later } = this;
    const isShort = sequence === WindowSequence.EIGHT_SHORT;
    if (isShort) {
      for (let at = 0; at < FRAME_LINES; at += SHORT_LINES) {
        SHORT_IMDCT.transform(lines, at, later, at);
        const seam = at - SHORT_LINES / 2;
        if (at > 0) overlap(later, seam, later, at, SHORT_SLOPES[shape]!, later, seam, 1);
      }
    } else {
      LONG_IMDCT.transform(lines, 0, later, 0);
    }
    this.join(isShort || sequence === WindowSequence.LONG_STOP, output, to, step);
    this.shape = shape;
    this.endsShort = isShort || sequence === WindowSequence.LONG_START;
  }

  /** Writes a frame in which the last one dies away. */
  fadeOut(output: Float32Array, to: number, step: number): void {
    this.later.fill(0);
    this.join(false, output, to, step);
    this.endsShort = false;
  }

  /** Where two frames disagree on the slope between them, it is short. */
  private join(startsShort: boolean, output: Float32Array, to: number, step: number): void {
    const { earlier, later } = this;
    if (startsShort || this.endsShort) {
      overlap(earlier, HALF + FLAT, later, 0, SHORT_SLOPES[this.shape]!, output, to + FLAT * step, step);
      for (let index = 0; index < FLAT; index++) {
        output[to + index * step] = earlier[HALF + index]!;
        output[to + (FLAT + SHORT_LINES + index) * step] = later[SHORT_LINES / 2 + index]!;
      }
    } else {
      overlap(earlier, HALF, later, 0, LONG_SLOPES[this.shape]!, output, to, step);
    }
    this.earlier = later;
    this.later = earlier;
  }
}
