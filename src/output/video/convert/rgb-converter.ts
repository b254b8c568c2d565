import type { PictureFormat } from '../../../media/decoded-format.js';
import type { Orientation, Size } from '../../../media/media-format.js';
import { requirePlanar } from '../planes.js';
import { rgbMatrix, sampleScale } from './color-matrix.js';
import { FLOAT_BYTES, newConvertHeap } from './kernels.js';
import { PlaneScaler } from './plane-scaler.js';
import { ToneMapper } from './tone-mapper.js';

const CHANNELS = 3;
const MIN_LARGE_PIXELS = 400 * 300;

/** An upright picture in SDR. */
export interface RgbImage extends Size {
  /** A byte each of red, green and blue, row by row, with no padding. */
  readonly pixels: Uint8Array;
}

/** The size before rotation of a picture that is shown at `size`. */
export function storedSize(size: Size, { rotationDegrees }: Orientation): Size {
  return rotationDegrees % 180 === 0 ? size : { width: size.height, height: size.width };
}

/** From this size on pixels are so small that 4:2:0 looks the same as full chroma, for half the work. */
export function isLarge({ width, height }: Size): boolean {
  return width * height >= MIN_LARGE_PIXELS;
}

/** Turns planar pictures of one format into upright RGB at one size. Alpha is ignored. */
export class RgbConverter {
  private readonly heap = newConvertHeap();
  private readonly image: RgbImage;
  private readonly stored: Size;
  private readonly scalers: readonly PlaneScaler[];
  /** Chroma is scaled to a size that is smaller by these powers of two, and then repeated. */
  private readonly chromaShift: { readonly x: number; readonly y: number };
  /** For red, green and blue, the addresses of its mix and of one stored row of it, from 0 to 1. */
  private readonly channels: readonly { readonly mix: number; readonly row: number }[];
  private readonly mapTones: (() => void) | undefined;
  /** The address of the first stored pixel in the image, and how far a step along a stored row or column moves it. */
  private readonly placement: { readonly origin: number; readonly stepX: number; readonly stepY: number };

  constructor(format: PictureFormat, size: Size) {
    const { heap } = this;
    const { model, chromaShiftX, chromaShiftY } = requirePlanar(format);
    const stored = (this.stored = storedSize(size, format.orientation));
    const isSameSize = format.width === stored.width && format.height === stored.height;
    const mostShift = isSameSize || (isLarge(stored) && stored.width < format.width) ? 1 : 0;
    const shift = (this.chromaShift = { x: Math.min(chromaShiftX, mostShift), y: Math.min(chromaShiftY, mostShift) });
    const chroma = { width: stored.width / 2 ** shift.x, height: stored.height / 2 ** shift.y };
    const planeSizes = model === 'gray' ? [stored] : [stored, chroma, chroma];
    this.scalers = planeSizes.map((planeSize, index) => new PlaneScaler(heap, format, index, planeSize));
    this.channels = mixesOf(format).map((mix) => ({
      mix: heap.add(mix),
      row: heap.allocate(stored.width * FLOAT_BYTES),
    }));
    const { width, height } = size;
    const pixels = heap.allocate(width * height * CHANNELS);
    const place = (x: number, y: number): number => pixels + CHANNELS * uprightIndex(x, y, stored, format.orientation);
    this.placement = { origin: place(0, 0), stepX: place(1, 0) - place(0, 0), stepY: place(0, 1) - place(0, 0) };
    this.image = { width, height, pixels: heap.bytes(pixels, width * height * CHANNELS) };
    const toneMapper = ToneMapper.for(format.color);
    const [red, green, blue] = this.channels.map(({ row }) => heap.floats(row, stored.width));
    this.mapTones = toneMapper && (() => toneMapper.map(red!, green!, blue!));
  }

  /** The image is valid until the next call. */
  convert(data: Uint8Array): RgbImage {
    const { scalers, channels, chromaShift } = this;
    const { kernels } = this.heap;
    const { width, height } = this.stored;
    const { origin, stepX, stepY } = this.placement;
    const [first = 0, second = first, third = first] = scalers.map(({ row }) => row);
    const [red = 0, green = 0, blue = 0] = channels.map(({ row }) => row);
    for (const scaler of scalers) scaler.load(data);
    for (let y = 0; y < height; y++) {
      scalers[0]!.scaleRow(y);
      if (y % (1 << chromaShift.y) === 0) {
        scalers[1]?.scaleRow(y >> chromaShift.y);
        scalers[2]?.scaleRow(y >> chromaShift.y);
      }
      for (const { mix, row } of channels) kernels.mixRow(first, second, third, chromaShift.x, mix, width, row);
      this.mapTones?.();
      kernels.packRow(red, green, blue, width, origin + y * stepY, stepX);
    }
    return this.image;
  }
}

/** For red, green and blue: what each plane's code is multiplied by, and what is then added. */
function mixesOf(format: PictureFormat): Float32Array[] {
  return rgbMatrix(format).map((shares) => {
    const scales = shares.map((_, plane) => sampleScale(format, plane));
    const factors = shares.map((share, plane) => share / scales[plane]!.span);
    return Float32Array.of(...factors, -factors.reduce((sum, factor, plane) => sum + factor * scales[plane]!.zero, 0));
  });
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
