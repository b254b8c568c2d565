import { Bits, bitsToHold } from '../dsp/bits';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { Codebook } from './codebook';
import { Floor, FloorCurve } from './floor';

/** Of a post's height, by the multiplier less one. */
const RANGES: StaticArray<i32> = [256, 128, 86, 64];
/** 256 steps span 140 dB. */
const GAINS = allocate<f32>(256);
const FRACTION_BITS = 32;
const MAX_FRACTION: i64 = 0xffffffff;

export function prepareFloor1(): void {
  for (let step = 0; step < 256; step++) GAINS[step] = <f32>Math.pow(10, <f64>((step - 255) * 140) / 256 / 20);
}

export class Partition {
  constructor(
    public dimensions: i32,
    public subclassBits: i32,
    public master: Codebook | null,
    public subclasses: Span<Codebook | null>,
  ) {}
}

/** Straight lines between posts, on a scale of decibels (Vorbis I, 7). */
export class Floor1 implements Floor {
  /** `sorted` has the posts from left to right. A post's left and right are the nearest among those coded before it. */
  constructor(
    private multiplier: i32,
    private partitions: Span<Partition>,
    private partitionCount: i32,
    private postCount: i32,
    private lines: Span<i32>,
    private sorted: Span<i32>,
    private leftPosts: Span<i32>,
    private rightPosts: Span<i32>,
  ) {}

  read(curve: FloorCurve): bool {
    if (!Bits.flag()) return false;
    const heights = curve.heights;
    const range = RANGES[this.multiplier - 1];
    heights[0] = Bits.readLowFirst(bitsToHold(range - 1));
    heights[1] = Bits.readLowFirst(bitsToHold(range - 1));
    for (let index = 0, post = 2; index < this.partitionCount; index++) {
      const partition = this.partitions[index];
      const master = partition.master;
      let choices = master ? master.code.read() : 0;
      for (let left = partition.dimensions; left > 0; left--, post++, choices >>= partition.subclassBits) {
        const book = partition.subclasses[choices & ((1 << partition.subclassBits) - 1)];
        const value = book ? book.code.read() : 0;
        if ((value | choices) < 0) reject('a Vorbis floor has an invalid code');
        heights[post] = value;
      }
    }
    this.addPredictions(heights, curve.isDrawn, range);
    return true;
  }

  apply(curve: FloorCurve, spectrum: Span<f32>, lineCount: i32): void {
    let fromLine = 0;
    let fromStep = min(255, curve.heights[0] * this.multiplier);
    for (let index = 1; index < this.postCount && fromLine < lineCount; index++) {
      const post = this.sorted[index];
      if (!curve.isDrawn[post]) continue;
      const toStep = max(0, min(255, curve.heights[post] * this.multiplier));
      applySlope(spectrum, fromLine, fromStep, this.lines[post], toStep, lineCount);
      fromLine = this.lines[post];
      fromStep = toStep;
    }
    if (fromLine < lineCount) applySlope(spectrum, fromLine, fromStep, lineCount, fromStep, lineCount);
  }

  /** A post is coded as its distance from the line between its neighbours. */
  private addPredictions(heights: Span<i32>, isDrawn: Span<bool>, range: i32): void {
    const lines = this.lines;
    isDrawn[1] = true;
    for (let post = 2; post < this.postCount; post++) {
      const left = this.leftPosts[post];
      const right = this.rightPosts[post];
      const rise = (heights[right] - heights[left]) * (lines[post] - lines[left]);
      const predicted = heights[left] + rise / (lines[right] - lines[left]);
      const value = heights[post];
      const roomAbove = range - predicted;
      isDrawn[post] = value !== 0;
      if (value !== 0) {
        isDrawn[left] = true;
        isDrawn[right] = true;
      }
      if (value === 0 || value < 2 * min(roomAbove, predicted))
        heights[post] = predicted + ((value >> 1) ^ -(value & 1));
      else heights[post] = roomAbove > predicted ? value : range - 1 - value;
    }
  }
}

/**
 * The step at each line is that of the straight line, rounded toward `fromStep`. Over 2^15 lines, rounding the slope up
 * adds less than lies between any step and a fraction of the width, so this equals the specification's render_line.
 */
function applySlope(spectrum: Span<f32>, fromLine: i32, fromStep: i32, toLine: i32, toStep: i32, lineCount: i32): void {
  const gains = GAINS;
  const steepness = ((<i64>abs(toStep - fromStep)) << FRACTION_BITS) / (toLine - fromLine) + 1;
  const slope = toStep < fromStep ? -steepness : steepness;
  let step = ((<i64>fromStep) << FRACTION_BITS) + (toStep < fromStep ? MAX_FRACTION : 0);
  const end = spectrum.from(min(toLine, lineCount));
  for (let line = spectrum.from(fromLine); line !== end; line = line.from(1), step += slope) {
    line[0] *= gains[<i32>(step >> FRACTION_BITS)];
  }
}
