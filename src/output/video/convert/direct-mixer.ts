import type { PictureFormat, PlaneLayout } from '../../../media/decoded-format.js';
import { requirePlanar } from '../planes.js';
import type { Triple } from './color-matrix.js';

const MAX_LEVEL = 255;
const FRACTION_BITS = 16;

/**
 * Turns 8-bit planes that are already of the right size into RGB, in one pass and in integers: terminal graphics take
 * megapixels of it. Subsampled chroma is repeated.
 */
export class DirectMixer {
  /** For red, green and blue: a factor for each plane, and then an offset. */
  private readonly weights: Int32Array;
  private readonly planes: readonly [PlaneLayout, PlaneLayout, PlaneLayout];
  private readonly shiftX: number;
  private readonly shiftY: number;

  /** `factors` and `offsets` lead from codes to values from 0 to 1. */
  constructor(format: PictureFormat, factors: readonly Triple[], offsets: readonly number[]) {
    const [first, second = first, third = first] = format.planes;
    this.planes = [first!, second!, third!];
    ({ chromaShiftX: this.shiftX, chromaShiftY: this.shiftY } = requirePlanar(format));
    this.weights = Int32Array.from(
      factors.flatMap((row, channel) => [...row, offsets[channel]! + 0.5 / MAX_LEVEL]),
      (value) => Math.round(value * MAX_LEVEL * 2 ** FRACTION_BITS),
    );
  }

  /** Writes row `y` from `to` on, `step` bytes apart. */
  mixRow(data: Uint8Array, y: number, pixels: Uint8Array, to: number, step: number): void {
    const { planes, shiftX, shiftY } = this;
    const [ra = 0, rb = 0, rc = 0, r = 0, ga = 0, gb = 0, gc = 0, g = 0, ba = 0, bb = 0, bc = 0, b = 0] = this.weights;
    const first = rowStart(planes[0], y);
    const second = rowStart(planes[1], y >> shiftY);
    const third = rowStart(planes[2], y >> shiftY);
    for (let x = 0, width = planes[0].rowBytes; x < width; x++, to += step) {
      const one = data[first + x]!;
      const two = data[second + (x >> shiftX)]!;
      const three = data[third + (x >> shiftX)]!;
      pixels[to] = toLevel(Math.imul(ra, one) + Math.imul(rb, two) + Math.imul(rc, three) + r);
      pixels[to + 1] = toLevel(Math.imul(ga, one) + Math.imul(gb, two) + Math.imul(gc, three) + g);
      pixels[to + 2] = toLevel(Math.imul(ba, one) + Math.imul(bb, two) + Math.imul(bc, three) + b);
    }
  }
}

function rowStart({ offsetBytes, strideBytes }: PlaneLayout, row: number): number {
  return offsetBytes + row * strideBytes;
}

function toLevel(sum: number): number {
  const level = sum >> FRACTION_BITS;
  return level < 0 ? 0 : level > MAX_LEVEL ? MAX_LEVEL : level;
}
