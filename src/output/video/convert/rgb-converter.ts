import type { PictureFormat } from '../../../media/decoded-format.js';
import type { Orientation, Size } from '../../../media/media-format.js';
import { requirePlanar } from '../planes.js';
import { rgbMatrix, sampleScale, type Triple } from './color-matrix.js';
import { DirectMixer } from './direct-mixer.js';
import { PlaneScaler } from './plane-scaler.js';
import { ToneMapper } from './tone-mapper.js';

const CHANNELS = 3;
const MAX_LEVEL = 255;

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
  private readonly direct: DirectMixer | undefined;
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
    this.toneMapper = ToneMapper.for(format.color);
    const [first, second, third] = [sampleScale(format, 0), sampleScale(format, 1), sampleScale(format, 2)];
    this.factors = rgbMatrix(format).map(([a, b, c]) => [a / first.span, b / second.span, c / third.span]);
    this.offsets = this.factors.map(([a, b, c]) => -(a * first.zero + b * second.zero + c * third.zero));
    const { model, bitDepth } = requirePlanar(format);
    const isDirect =
      bitDepth === 8 && !this.toneMapper && format.width === stored.width && format.height === stored.height;
    this.direct = isDirect ? new DirectMixer(format, this.factors, this.offsets) : undefined;
    const planeIndexes = isDirect ? [] : model === 'gray' ? [0] : [0, 1, 2];
    this.scalers = planeIndexes.map((index) => new PlaneScaler(format, index, stored));
    this.row = new Float32Array(stored.width * CHANNELS);
    const place = (x: number, y: number): number => CHANNELS * uprightIndex(x, y, stored, format.orientation);
    this.placement = { origin: place(0, 0), stepX: place(1, 0) - place(0, 0), stepY: place(0, 1) - place(0, 0) };
  }

  /** The image is valid until the next call. */
  convert(data: Uint8Array): RgbImage {
    const { origin, stepX, stepY } = this.placement;
    if (!this.direct) this.convertScaled(data);
    else
      for (let y = 0; y < this.stored.height; y++)
        this.direct.mixRow(data, y, this.image.pixels, origin + y * stepY, stepX);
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

function toLevel(value: number): number {
  const level = (value * MAX_LEVEL + 0.5) | 0;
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
