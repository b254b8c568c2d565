import { bitsToHold, damagedSetup, type VorbisFloor1 } from '../../../src/media/codec-config/vorbis-setup.js';
import { damaged } from '../audio-codec.js';
import type { HuffmanDecoder } from '../dsp/huffman.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { partAt, type Codebook } from './codebook.js';
import type { Floor, FloorCurve } from './floor.js';

/** Of a post's height, by the multiplier less one. */
const RANGES = [256, 128, 86, 64];
/** 256 steps span 140 dB. */
const GAINS = Float32Array.from({ length: 256 }, (_, step) => 10 ** (((step - 255) * 140) / 256 / 20));

interface Partition {
  readonly dimensions: number;
  readonly subclassBits: number;
  readonly master: HuffmanDecoder | undefined;
  readonly subclasses: readonly (HuffmanDecoder | undefined)[];
}

/** Straight lines between posts, on a scale of decibels (Vorbis I, 7). */
export class Floor1 implements Floor {
  private readonly partitions: readonly Partition[];
  private readonly multiplier: number;
  private readonly range: number;
  private readonly lines: Int32Array;
  /** The posts from left to right. */
  private readonly sorted: Int32Array;
  /** For each post, the nearest on either side among those coded before it. */
  private readonly leftPosts: Int32Array;
  private readonly rightPosts: Int32Array;

  constructor({ partitions, multiplier, postLines }: VorbisFloor1, codebooks: readonly Codebook[]) {
    if (new Set(postLines).size < postLines.length) throw damagedSetup();
    const codeAt = (index: number): HuffmanDecoder | undefined =>
      index < 0 ? undefined : partAt(codebooks, index).code;
    this.partitions = partitions.map(({ dimensions, subclassBits, masterBook, subclassBooks }) => ({
      dimensions,
      subclassBits,
      master: codeAt(masterBook),
      subclasses: subclassBooks.map(codeAt),
    }));
    this.multiplier = multiplier;
    this.range = RANGES[multiplier - 1]!;
    const lines = (this.lines = Int32Array.from(postLines));
    const sorted = (this.sorted = lines.map((_, post) => post).sort((a, b) => lines[a]! - lines[b]!));
    this.leftPosts = lines.map((line, post) => sorted.findLast((other) => other < post && lines[other]! < line) ?? 0);
    this.rightPosts = lines.map((line, post) => sorted.find((other) => other < post && lines[other]! > line) ?? 0);
  }

  read(bits: PacketBits, curve: FloorCurve): boolean {
    if (!bits.flag()) return false;
    const { heights } = curve;
    const heightBits = bitsToHold(this.range - 1);
    heights[0] = bits.readLowFirst(heightBits);
    heights[1] = bits.readLowFirst(heightBits);
    let post = 2;
    for (const { dimensions, subclassBits, master, subclasses } of this.partitions) {
      let choices = master ? master.decode(bits) : 0;
      for (let left = dimensions; left > 0; left--, choices >>= subclassBits) {
        const code = subclasses[choices & ((1 << subclassBits) - 1)];
        const value = code ? code.decode(bits) : 0;
        if ((value | choices) < 0) throw damaged('a Vorbis floor has an invalid code');
        heights[post++] = value;
      }
    }
    this.addPredictions(curve);
    return true;
  }

  apply({ heights, isDrawn }: FloorCurve, spectrum: Float32Array, lineCount: number): void {
    const { lines, sorted, multiplier } = this;
    let fromLine = 0;
    let fromStep = Math.min(255, heights[0]! * multiplier);
    for (let index = 1; index < sorted.length && fromLine < lineCount; index++) {
      const post = sorted[index]!;
      if (!isDrawn[post]) continue;
      const toStep = Math.max(0, Math.min(255, heights[post]! * multiplier));
      applySlope(spectrum, fromLine, fromStep, lines[post]!, toStep, lineCount);
      fromLine = lines[post]!;
      fromStep = toStep;
    }
    if (fromLine < lineCount) applySlope(spectrum, fromLine, fromStep, lineCount, fromStep, lineCount);
  }

  /** A post is coded as its distance from the line between its neighbours. */
  private addPredictions({ heights, isDrawn }: FloorCurve): void {
    const { lines, leftPosts, rightPosts, range } = this;
    isDrawn[0] = isDrawn[1] = 1;
    for (let post = 2; post < lines.length; post++) {
      const left = leftPosts[post]!;
      const right = rightPosts[post]!;
      const rise = (heights[right]! - heights[left]!) * (lines[post]! - lines[left]!);
      const predicted = heights[left]! + ((rise / (lines[right]! - lines[left]!)) | 0);
      const value = heights[post]!;
      const roomAbove = range - predicted;
      isDrawn[post] = 0;
      if (value !== 0) isDrawn[post] = isDrawn[left] = isDrawn[right] = 1;
      if (value === 0 || value < 2 * Math.min(roomAbove, predicted)) {
        heights[post] = predicted + ((value >> 1) ^ -(value & 1));
      } else {
        heights[post] = roomAbove > predicted ? value : range - 1 - value;
      }
    }
  }
}

/** The step at each line is that of the straight line, rounded toward `fromStep`. */
function applySlope(
  spectrum: Float32Array,
  fromLine: number,
  fromStep: number,
  toLine: number,
  toStep: number,
  lineCount: number,
): void {
  const gains = GAINS;
  const direction = toStep < fromStep ? -1 : 1;
  const rise = Math.abs(toStep - fromStep);
  const width = toLine - fromLine;
  const whole = direction * ((rise / width) | 0);
  const rest = rise % width;
  const end = Math.min(toLine, lineCount);
  for (let line = fromLine, step = fromStep, error = -width; line < end; line++) {
    spectrum[line]! *= gains[step]!;
    error = (error + rest) | 0;
    // All ones once the error makes a whole step. A branch here would be mispredicted often.
    const carries = ~(error >> 31);
    error = (error - (width & carries)) | 0;
    step = (step + whole + (direction & carries)) | 0;
  }
}
