import { Imdct, overlap } from '../dsp/imdct';
import { allocate, Span } from '../span';
import { FRAME_LINES, SHORT_LINES } from './bands';
import { WindowSequence } from './window-info';

const FULL_SCALE: f64 = 32_768;
const HALF = FRAME_LINES / 2;
/** So many samples lie on each side of a short slope between two frames. */
const FLAT = (FRAME_LINES - SHORT_LINES) / 2;

/** The transform and the windows for one length of block. */
export class BlockShape {
  imdct: Imdct;
  /** The rising halves, by window shape. */
  slopes: Span<Span<f32>> = allocate<Span<f32>>(2);

  constructor(lineCount: i32, kaiserAlpha: f64) {
    this.imdct = new Imdct(2 * lineCount, 1 / FULL_SCALE / lineCount);
    this.slopes[0] = sineSlope(lineCount);
    this.slopes[1] = kaiserBesselSlope(lineCount, kaiserAlpha);
  }
}

function sineSlope(length: i32): Span<f32> {
  const slope = allocate<f32>(length);
  for (let n = 0; n < length; n++) slope[n] = <f32>Math.sin((Math.PI * (<f64>n + 0.5)) / (2 * length));
  return slope;
}

function besselI0(x: f64): f64 {
  let sum: f64 = 1;
  for (let k: f64 = 1, term: f64 = 1; term > 1e-12; k++) sum += term *= (x * x) / (4 * k * k);
  return sum;
}

function kaiserBesselSlope(length: i32, alpha: f64): Span<f32> {
  const sums = allocate<f64>(length + 1);
  let total: f64 = 0;
  for (let n = 0; n <= length; n++) {
    const offset = <f64>(2 * n) / length - 1;
    total += besselI0(Math.PI * alpha * Math.sqrt(1 - offset * offset));
    sums[n] = total;
  }
  const slope = allocate<f32>(length);
  for (let n = 0; n < length; n++) slope[n] = <f32>Math.sqrt(sums[n] / total);
  return slope;
}

/** Turns one channel's spectra into samples (ISO 14496-3, 4.6.11). */
export class FilterBank {
  /** The output. */
  samples: Span<f32> = allocate<f32>(FRAME_LINES);
  /** The middle halves of the last two frames. */
  private earlier: Span<f32> = allocate<f32>(FRAME_LINES);
  private later: Span<f32> = allocate<f32>(FRAME_LINES);
  private shape: i32 = 0;
  private endsShort: bool = false;

  constructor(
    private long: BlockShape,
    private short: BlockShape,
  ) {}

  reset(): void {
    this.earlier.clear(FRAME_LINES);
    this.shape = 0;
    this.endsShort = false;
  }

  synthesize(lines: Span<f32>, sequence: WindowSequence, shape: i32): void {
    const later = this.later;
    const isShort = sequence === WindowSequence.EIGHT_SHORT;
    if (isShort) {
      for (let at = 0; at < FRAME_LINES; at += SHORT_LINES) {
        this.short.imdct.transform(lines.from(at), later.from(at));
        const seam = later.from(at - SHORT_LINES / 2);
        if (at > 0) overlap(seam, later.from(at), this.short.slopes[shape], SHORT_LINES, seam);
      }
    } else {
      this.long.imdct.transform(lines, later);
    }
    this.join(isShort || sequence === WindowSequence.LONG_STOP);
    this.shape = shape;
    this.endsShort = isShort || sequence === WindowSequence.LONG_START;
  }

  /** Makes a frame in which the last one dies away. */
  fadeOut(): void {
    this.later.clear(FRAME_LINES);
    this.join(false);
    this.endsShort = false;
  }

  /** Where two frames disagree on the slope between them, it is short. */
  private join(startsShort: bool): void {
    const earlier = this.earlier;
    const later = this.later;
    const samples = this.samples;
    if (startsShort || this.endsShort) {
      samples.copy(earlier.from(HALF), FLAT);
      overlap(earlier.from(HALF + FLAT), later, this.short.slopes[this.shape], SHORT_LINES, samples.from(FLAT));
      samples.from(FLAT + SHORT_LINES).copy(later.from(SHORT_LINES / 2), FLAT);
    } else {
      overlap(earlier.from(HALF), later, this.long.slopes[this.shape], FRAME_LINES, samples);
    }
    this.earlier = later;
    this.later = earlier;
  }
}
