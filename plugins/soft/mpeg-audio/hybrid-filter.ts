import { LINES } from './bands.js';
import { BlockType, type Granule } from './granule.js';
import { SUBBANDS } from './polyphase.js';

/** The lines of a subband, and the slots of a granule. */
const GRANULE_SLOTS = 18;

/** ISO 11172-3, table B.9. */
const ALIAS_COEFFICIENTS = [-0.6, -0.535, -0.33, -0.185, -0.095, -0.041, -0.0142, -0.0037];
const ALIAS_ROTATIONS = Float64Array.from(
  ALIAS_COEFFICIENTS.flatMap((c) => [1 / Math.hypot(1, c), c / Math.hypot(1, c)]),
);

const longSine = (n: number): number => Math.sin((Math.PI * (n + 0.5)) / 36);
const shortSine = (n: number): number => Math.sin((Math.PI * (n + 0.5)) / 12);
const startWindow = (n: number): number => (n < 18 ? longSine(n) : n < 24 ? 1 : n < 30 ? shortSine(n - 18) : 0);

/**
 * For each block type, 36 factors for even subbands and 36 for odd ones, in which every other sample is inverted.
 * They include the signs and the scale that `transformLong` leaves out.
 */
const LONG_WINDOWS = Float64Array.from({ length: 4 * 72 }, (_, index) => {
  const [type, isOdd, n] = [Math.floor(index / 72), index % 72 >= 36, index % 36];
  const shape = type === BlockType.START ? startWindow(n) : type === BlockType.STOP ? startWindow(35 - n) : longSine(n);
  return (isOdd && n % 2 === 1 ? -shape : shape) / (2 * Math.cos((Math.PI * (2 * n + 19)) / 72));
});
const ODD_SCALES = Float64Array.from({ length: 9 }, (_, n) => 0.5 / Math.cos((Math.PI * (2 * n + 1)) / 36));
/** Samples 3 to 8 of a short block's IMDCT, six factors for each. The rest mirror them. */
const SHORT_BASIS = Float64Array.from({ length: 36 }, (_, index) => {
  const [n, k] = [3 + Math.floor(index / 6), index % 6];
  return Math.cos((Math.PI / 24) * (2 * n + 7) * (2 * k + 1));
});
/** For even subbands, then for odd ones. It includes the sign of the first quarter's mirroring. */
const SHORT_WINDOWS = Float64Array.from({ length: 24 }, (_, index) => {
  const n = index % 12;
  return (n < 3 ? -1 : 1) * (index >= 12 && n % 2 === 1 ? -1 : 1) * shortSine(n);
});
/** Of 0, 10, 20 degrees and so on. */
const COSINES = Float64Array.from({ length: 9 }, (_, tens) => Math.cos((tens * Math.PI) / 18));

const reordered = new Float64Array(LINES);
const block = new Float64Array(GRANULE_SLOTS);

/** Turns one channel's lines into subband samples (ISO 11172-3, 2.4.3.4.8 and 2.4.3.4.10). */
export class HybridFilter {
  /** The second half of each subband's last block. */
  private readonly tails = new Float64Array(LINES);

  reset(): void {
    this.tails.fill(0);
  }

  /** `lines`, which it changes, are zero from `end` on. It writes 18 slots. */
  transform(granule: Granule, lines: Float64Array, end: number, subbands: Float64Array, to: number): void {
    const { blockType, normalSubbands } = granule;
    const isShort = blockType === BlockType.SHORT;
    // Alias reduction spreads a line into the next subband.
    const count = Math.min(SUBBANDS, Math.ceil((isShort ? reorder(granule, lines, end) : end + 8) / GRANULE_SLOTS));
    reduceAliasing(lines, isShort ? normalSubbands : count);
    const sounding = Math.max(count, normalSubbands);
    for (let subband = 0; subband < sounding; subband++) {
      const type = subband < normalSubbands ? BlockType.NORMAL : blockType;
      if (type === BlockType.SHORT) transformShort(lines, subband, this.tails, subbands, to + subband);
      else transformLong(lines, subband, type, this.tails, subbands, to + subband);
    }
    this.fadeOut(sounding, subbands, to);
  }

  /** For the subbands from `first` on, which have no lines. */
  fadeOut(first: number, subbands: Float64Array, to: number): void {
    const { tails } = this;
    for (let subband = first; subband < 32; subband++) {
      for (let slot = 0; slot < 18; slot++) subbands[to + 32 * slot + subband] = tails[18 * subband + slot]!;
    }
    tails.fill(0, GRANULE_SLOTS * first);
  }
}

/** Interleaves the three windows of each short band, and gives where the lines then end. */
function reorder({ bands: { edges, longCount } }: Granule, lines: Float64Array, end: number): number {
  let band = longCount;
  reordered.set(lines);
  for (; edges[band]! < end; band += 3) {
    const start = edges[band]!;
    const width = edges[band + 1]! - start;
    for (let window = 0; window < 3; window++) {
      for (let line = 0; line < width; line++)
        lines[start + 3 * line + window] = reordered[start + window * width + line]!;
    }
  }
  return edges[band]!;
}

function reduceAliasing(lines: Float64Array, subbandCount: number): void {
  const end = GRANULE_SLOTS * subbandCount;
  for (let distance = 0; distance < 8; distance++) {
    const cos = ALIAS_ROTATIONS[2 * distance]!;
    const sin = ALIAS_ROTATIONS[2 * distance + 1]!;
    for (let edge = 18; edge < end; edge += 18) {
      const below = lines[edge - 1 - distance]!;
      const above = lines[edge + distance]!;
      lines[edge - 1 - distance] = below * cos - above * sin;
      lines[edge + distance] = above * cos + below * sin;
    }
  }
}

/**
 * Adding each line to the next turns the IMDCT into a DCT-III of 18 points. Its even inputs make one of 9 points, and
 * so do its odd ones after the same step.
 */
function transformLong(
  lines: Float64Array,
  subband: number,
  type: number,
  tails: Float64Array,
  output: Float64Array,
  to: number,
): void {
  const halves = block;
  const windows = LONG_WINDOWS;
  const from = 18 * subband;
  for (let index = 0, lineBefore = 0, oddBefore = 0; index < 9; index++) {
    const even = lines[from + 2 * index]!;
    const odd = lines[from + 2 * index + 1]!;
    halves[index] = even + lineBefore;
    halves[9 + index] = even + odd + oddBefore;
    lineBefore = odd;
    oddBefore = even + odd;
  }
  dct9Twice(halves);
  const window = 72 * type + 36 * (subband & 1);
  for (let n = 0; n < 9; n++) {
    const odd = halves[9 + n]! * ODD_SCALES[n]!;
    const head = halves[n]! - odd;
    const tail = halves[n]! + odd;
    output[to + 32 * (8 - n)] = tails[from + 8 - n]! + head * windows[window + 8 - n]!;
    output[to + 32 * (9 + n)] = tails[from + 9 + n]! + head * windows[window + 9 + n]!;
    tails[from + 8 - n] = tail * windows[window + 26 - n]!;
    tails[from + 9 + n] = tail * windows[window + 27 + n]!;
  }
}

/** Two DCT-IIIs of 9 points, in place. */
function dct9Twice(data: Float64Array): void {
  const cos = COSINES;
  for (let at = 0; at < 18; at += 9) {
    const x0 = data[at]!;
    const x1 = data[at + 1]!;
    const x2 = data[at + 2]!;
    const x3 = data[at + 3]! * cos[3]!;
    const x4 = data[at + 4]!;
    const x5 = data[at + 5]!;
    const x6 = data[at + 6]!;
    const x7 = data[at + 7]!;
    const x8 = data[at + 8]!;
    const base = x0 + x6 / 2;
    const even0 = base + x2 * cos[2]! + x4 * cos[4]! + x8 * cos[8]!;
    const even1 = x0 - x6 + (x2 - x4 - x8) / 2;
    const even2 = base - x2 * cos[8]! - x4 * cos[2]! + x8 * cos[4]!;
    const even3 = base - x2 * cos[4]! + x4 * cos[8]! - x8 * cos[2]!;
    const odd0 = x1 * cos[1]! + x3 + x5 * cos[5]! + x7 * cos[7]!;
    const odd1 = (x1 - x5 - x7) * cos[3]!;
    const odd2 = x1 * cos[5]! - x3 - x5 * cos[7]! + x7 * cos[1]!;
    const odd3 = x1 * cos[7]! - x3 + x5 * cos[1]! - x7 * cos[5]!;
    data[at] = even0 + odd0;
    data[at + 1] = even1 + odd1;
    data[at + 2] = even2 + odd2;
    data[at + 3] = even3 + odd3;
    data[at + 4] = x0 - x6 - (x2 - x4 - x8);
    data[at + 5] = even3 - odd3;
    data[at + 6] = even2 - odd2;
    data[at + 7] = even1 - odd1;
    data[at + 8] = even0 - odd0;
  }
}

/** Three blocks of 12 samples, which overlap by half and begin at sample 6 of the 36. */
function transformShort(
  lines: Float64Array,
  subband: number,
  tails: Float64Array,
  output: Float64Array,
  to: number,
): void {
  const middles = block;
  const basis = SHORT_BASIS;
  const from = 18 * subband;
  for (let window = 0; window < 3; window++) {
    const x0 = lines[from + window]!;
    const x1 = lines[from + window + 3]!;
    const x2 = lines[from + window + 6]!;
    const x3 = lines[from + window + 9]!;
    const x4 = lines[from + window + 12]!;
    const x5 = lines[from + window + 15]!;
    for (let n = 0, at = 0; n < 6; n++, at += 6) {
      const low = x0 * basis[at]! + x1 * basis[at + 1]! + x2 * basis[at + 2]!;
      middles[6 * window + n] = low + (x3 * basis[at + 3]! + x4 * basis[at + 4]! + x5 * basis[at + 5]!);
    }
  }
  const slopes = SHORT_WINDOWS;
  for (let n = 0, slope = 12 * (subband & 1); n < 6; n++, slope++) {
    const head = n < 3 ? 2 - n : n - 3;
    const tail = 5 - head;
    const rising = slopes[slope]!;
    const falling = slopes[slope + 6]!;
    output[to + 32 * n] = tails[from + n]!;
    output[to + 32 * (6 + n)] = tails[from + 6 + n]! + middles[head]! * rising;
    output[to + 32 * (12 + n)] = tails[from + 12 + n]! + middles[tail]! * falling + middles[6 + head]! * rising;
    tails[from + n] = middles[6 + tail]! * falling + middles[12 + head]! * rising;
    tails[from + 6 + n] = middles[12 + tail]! * falling;
    tails[from + 12 + n] = 0;
  }
}
