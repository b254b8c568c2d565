import type { PictureFormat, PlaneLayout } from '../../../media/decoded-format.js';
import type { Orientation, Size } from '../../../media/media-format.js';
import { requirePlanar } from '../planes.js';
import { rgbMatrix, sampleScale, type Triple } from './color-matrix.js';
import { PlaneScaler } from './plane-scaler.js';
import { ToneMapper } from './tone-mapper.js';

const CHANNELS = 3;
const MAX_LEVEL = 255;
const FRACTION_BITS = 16;

/** An upright picture in SDR. */
export interface RgbImage extends Size {
  /** A byte each of red, green and blue, row by row, with no padding. */
  readonly pixels: Uint8Array;
}

/** The size before rotation of a picture that is shown at `size`. */
export function storedSize(size: Size, { rotationDegrees }: Orientation): Size {
  return rotationDegrees % 180 === 0 ? size : { width: size.height, height: size.width };
}

/** Turns planar pictures of one format into upright RGB at one size. Alpha is ignored. */
export class RgbConverter {
  private readonly image: RgbImage;
  private readonly stored: Size;
  /** The planes, if they are 8-bit and need neither scaling nor tone mapping, as a component's usually are. */
  private readonly readyPlanes: readonly PlaneLayout[] | undefined;
  private readonly scalers: PlaneScaler[];
  /** For red, green and blue: what each plane's code is multiplied by, and what is then added. */
  private readonly factors: Triple[];
  private readonly offsets: number[];
  private readonly toneMapper: ToneMapper | undefined;
  /** One stored row of R'G'B', from 0 to 1. */
  private readonly row: Float32Array;
  /** Where the first stored pixel goes in the image, and how far a step along a stored row or column moves, in bytes. */
  private readonly placement: { readonly origin: number; readonly stepX: number; readonly stepY: number };

  constructor(format: PictureFormat, size: Size) {
    const { width, height } = size;
    this.image = { width, height, pixels: new Uint8Array(width * height * CHANNELS) };
    const stored = (this.stored = storedSize(size, format.orientation));
    const { model, bitDepth } = requirePlanar(format);
    const planes = format.planes.slice(0, model === 'gray' ? 1 : CHANNELS);
    this.toneMapper = ToneMapper.for(format.color);
    const fits = planes.every(({ rowBytes, rows }) => rowBytes === stored.width && rows === stored.height);
    this.readyPlanes = bitDepth === 8 && fits && !this.toneMapper ? planes : undefined;
    this.scalers = this.readyPlanes ? [] : planes.map((_, index) => new PlaneScaler(format, index, stored));
    const [first, second, third] = [sampleScale(format, 0), sampleScale(format, 1), sampleScale(format, 2)];
    this.factors = rgbMatrix(format).map(([a, b, c]) => [a / first.span, b / second.span, c / third.span]);
    this.offsets = this.factors.map(([a, b, c]) => -(a * first.zero + b * second.zero + c * third.zero));
    this.row = new Float32Array(stored.width * CHANNELS);
    const place = (x: number, y: number): number => CHANNELS * uprightIndex(x, y, stored, format.orientation);
    this.placement = { origin: place(0, 0), stepX: place(1, 0) - place(0, 0), stepY: place(0, 1) - place(0, 0) };
  }

  /** The image is valid until the next call. */
  convert(data: Uint8Array): RgbImage {
    if (this.readyPlanes) this.convertReady(data, this.readyPlanes);
    else this.convertScaled(data);
    return this.image;
  }

  private convertScaled(data: Uint8Array): void {
    const [first, second = first, third = first] = this.scalers.map((scaler) => scaler.scale(data));
    for (let y = 0; y < this.stored.height; y++) {
      this.mixRow(y, first!, second!, third!);
      this.toneMapper?.map(this.row);
      this.placeRow(y);
    }
  }

  /** In one pass and in integers, for the megapixels of terminal graphics. */
  private convertReady(data: Uint8Array, [first, second = first, third = first]: readonly PlaneLayout[]): void {
    const fixed = (value: number): number => Math.round(value * MAX_LEVEL * 2 ** FRACTION_BITS);
    const weights = Int32Array.from(
      this.factors.flatMap((factors, channel) => [...factors, this.offsets[channel]! + 0.5 / MAX_LEVEL]),
      fixed,
    );
    const { origin, stepX, stepY } = this.placement;
    const { width, height } = this.stored;
    for (let y = 0; y < height; y++) {
      const start = ({ offsetBytes, strideBytes }: PlaneLayout): number => offsetBytes + y * strideBytes;
      const starts = [start(first!), start(second!), start(third!)] as const;
      mixReadyRow(data, starts, width, weights, this.image.pixels, origin + y * stepY, stepX);
    }
  }

  private mixRow(y: number, first: Float32Array, second: Float32Array, third: Float32Array): void {
    const { row } = this;
    for (let channel = 0; channel < CHANNELS; channel++) {
      const [a, b, c] = this.factors[channel]!;
      const offset = this.offsets[channel]!;
      for (let from = y * this.stored.width, to = channel; to < row.length; from++, to += CHANNELS) {
        row[to] = a * first[from]! + b * second[from]! + c * third[from]! + offset;
      }
    }
  }

  private placeRow(y: number): void {
    const { row } = this;
    const { pixels } = this.image;
    const { origin, stepX, stepY } = this.placement;
    for (let from = 0, to = origin + y * stepY; from < row.length; from += CHANNELS, to += stepX) {
      pixels[to] = toLevel(row[from]!);
      pixels[to + 1] = toLevel(row[from + 1]!);
      pixels[to + 2] = toLevel(row[from + 2]!);
    }
  }
}

/** `weights` holds, for red, green and blue, a factor for each plane and then an offset. */
function mixReadyRow(
  data: Uint8Array,
  [first, second, third]: Triple,
  width: number,
  weights: Int32Array,
  pixels: Uint8Array,
  to: number,
  step: number,
): void {
  const [ra = 0, rb = 0, rc = 0, red = 0, ga = 0, gb = 0, gc = 0, green = 0, ba = 0, bb = 0, bc = 0, blue = 0] =
    weights;
  for (let x = 0; x < width; x++, to += step) {
    const a = data[first + x]!;
    const b = data[second + x]!;
    const c = data[third + x]!;
    pixels[to] = clamp((Math.imul(ra, a) + Math.imul(rb, b) + Math.imul(rc, c) + red) >> FRACTION_BITS);
    pixels[to + 1] = clamp((Math.imul(ga, a) + Math.imul(gb, b) + Math.imul(gc, c) + green) >> FRACTION_BITS);
    pixels[to + 2] = clamp((Math.imul(ba, a) + Math.imul(bb, b) + Math.imul(bc, c) + blue) >> FRACTION_BITS);
  }
}

function toLevel(value: number): number {
  return clamp((value * MAX_LEVEL + 0.5) | 0);
}

function clamp(level: number): number {
  return level < 0 ? 0 : level > MAX_LEVEL ? MAX_LEVEL : level;
}

function uprightIndex(storedX: number, y: number, { width, height }: Size, orientation: Orientation): number {
  const x = orientation.mirrored ? width - 1 - storedX : storedX;
  switch (orientation.rotationDegrees) {
    case 0:
      return y * width + x;
    case 90:
      return x * height + (height - 1 - y);
    case 180:
      return (height - 1 - y) * width + (width - 1 - x);
    case 270:
      return (width - 1 - x) * height + y;
  }
}
