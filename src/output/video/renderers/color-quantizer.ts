import type { RgbImage } from '../convert/rgb-converter.js';
import { representativeColors } from './representative-colors.js';

const MAX_SAMPLES = 8192;
/** Multiples of it, modulo 1, spread evenly and line up with no pattern in the picture. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** A palette is kept, so that still parts do not flicker, until its error has grown by this factor and these levels. */
const WORN = { factor: 1.25, levels: 0.5 };
/** The table of nearest colours has 64 steps a channel. */
const TABLE_SHIFT = 2;
const TABLE_BITS = 8 - TABLE_SHIFT;
const UNKNOWN = -1;
/** The dither spans this many times the palette's error, which is about the distance between its colours. */
const DITHER_PER_ERROR = 2.5;
const BAYER = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
const DITHER_SIDE = 4;

export interface IndexedImage {
  readonly width: number;
  readonly height: number;
  /** 0xRRGGBB. */
  readonly palette: readonly number[];
  readonly indexes: Uint8Array;
}

/** Reduces video to a palette made for it. The dither is ordered: error diffusion would crawl from frame to frame. */
export class ColorQuantizer {
  /** In order of green, so that a search can stop early. */
  private palette: number[] = [];
  /** Root mean square, in levels, on the picture that the palette was made for. */
  private freshError = 0;
  /** Filled as colours turn up. */
  private readonly nearest = new Int16Array(1 << (3 * TABLE_BITS));
  /** For each place in the dither pattern and each level: the step in `nearest`. */
  private readonly ditheredSteps = new Uint8Array(BAYER.length * 256);
  private indexes = new Uint8Array(0);

  /** `ditherStrength` is from 0 to 1. Less of it leaves longer runs of one colour. */
  constructor(
    private readonly maxColors: number,
    private readonly ditherStrength: number,
  ) {}

  /** Valid until the next call. */
  quantize({ width, height, pixels }: RgbImage): IndexedImage {
    this.fitPalette(sample(pixels));
    if (this.indexes.length !== width * height) this.indexes = new Uint8Array(width * height);
    const { indexes, nearest, ditheredSteps } = this;
    for (let y = 0, from = 0, to = 0; y < height; y++) {
      const patternRow = (y % DITHER_SIDE) * DITHER_SIDE;
      for (let x = 0; x < width; x++, from += 3) {
        const steps = (patternRow + (x % DITHER_SIDE)) << 8;
        const key =
          (ditheredSteps[steps + pixels[from]!]! << (2 * TABLE_BITS)) |
          (ditheredSteps[steps + pixels[from + 1]!]! << TABLE_BITS) |
          ditheredSteps[steps + pixels[from + 2]!]!;
        const index = nearest[key]!;
        indexes[to++] = index === UNKNOWN ? this.learn(key) : index;
      }
    }
    return { width, height, palette: this.palette, indexes };
  }

  private fitPalette(samples: Int32Array): void {
    if (this.palette.length > 0 && this.errorOn(samples) <= this.freshError * WORN.factor + WORN.levels) return;
    this.palette = representativeColors(samples, this.maxColors).sort((a, b) => (a & 0xff00) - (b & 0xff00));
    this.nearest.fill(UNKNOWN);
    this.freshError = this.errorOn(samples);
    BAYER.forEach((rank, place) => {
      const offset = ((rank + 0.5) / BAYER.length - 0.5) * DITHER_PER_ERROR * this.freshError * this.ditherStrength;
      for (let level = 0; level < 256; level++) {
        this.ditheredSteps[(place << 8) + level] =
          Math.min(Math.max(Math.round(level + offset), 0), 255) >> TABLE_SHIFT;
      }
    });
  }

  private errorOn(samples: Int32Array): number {
    let sum = 0;
    for (const color of samples) {
      const red = color >> 16;
      const green = (color >> 8) & 0xff;
      const blue = color & 0xff;
      const key =
        ((red >> TABLE_SHIFT) << (2 * TABLE_BITS)) | ((green >> TABLE_SHIFT) << TABLE_BITS) | (blue >> TABLE_SHIFT);
      const index = this.nearest[key]!;
      sum += distance(this.palette[index === UNKNOWN ? this.learn(key) : index]!, red, green, blue);
    }
    return Math.sqrt(sum / samples.length / 3);
  }

  private learn(key: number): number {
    const { palette } = this;
    const red = middleLevel(key >> (2 * TABLE_BITS));
    const green = middleLevel(key >> TABLE_BITS);
    const blue = middleLevel(key);
    let start = 0;
    while (start < palette.length - 1 && ((palette[start]! >> 8) & 0xff) < green) start++;
    let best = start;
    let least = Infinity;
    for (let direction = 1; direction >= -1; direction -= 2) {
      for (let index = direction > 0 ? start : start - 1; index >= 0 && index < palette.length; index += direction) {
        const color = palette[index]!;
        const greenGap = ((color >> 8) & 0xff) - green;
        if (greenGap * greenGap >= least) break;
        const own = distance(color, red, green, blue);
        if (own >= least) continue;
        least = own;
        best = index;
      }
    }
    return (this.nearest[key] = best);
  }
}

function sample(pixels: Uint8Array): Int32Array {
  const count = pixels.length / 3;
  const samples = new Int32Array(Math.min(count, MAX_SAMPLES));
  for (let index = 0; index < samples.length; index++) {
    const at = 3 * (count <= MAX_SAMPLES ? index : Math.floor(((index * GOLDEN_RATIO) % 1) * count));
    samples[index] = (pixels[at]! << 16) | (pixels[at + 1]! << 8) | pixels[at + 2]!;
  }
  return samples;
}

/** Of the step in the lowest bits of `key`. */
function middleLevel(key: number): number {
  return ((key << TABLE_SHIFT) & 0xff) + (1 << (TABLE_SHIFT - 1));
}

function distance(color: number, red: number, green: number, blue: number): number {
  const redGap = (color >> 16) - red;
  const greenGap = ((color >> 8) & 0xff) - green;
  const blueGap = (color & 0xff) - blue;
  return redGap * redGap + greenGap * greenGap + blueGap * blueGap;
}
