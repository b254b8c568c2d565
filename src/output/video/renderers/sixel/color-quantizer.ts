import type { Size } from '../../../../media/media-format.js';
import type { SixelHeap } from './kernels.js';
import { representativeColors } from './representative-colors.js';

const CHANNELS = 3;
const COLOR_BYTES = Int32Array.BYTES_PER_ELEMENT;
const MAX_SAMPLES = 8192;
/** A palette is kept, so that still parts do not flicker, until its error has grown by this factor and these levels. */
const WORN = { factor: 1.25, levels: 0.5 };
/** The dither spans this many times the palette's error, which is about the distance between its colours. */
const DITHER_PER_ERROR = 2.5;
const MAX_DITHER_SPAN = 255;
const BAYER = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
const DITHER_SIDE = 4;

export interface Quantization {
  readonly maxColors: number;
  /** From 0 to 1. Less of it leaves longer runs of one colour. */
  readonly ditherStrength: number;
}

export interface IndexedImage {
  /** 0xRRGGBB. */
  readonly palette: readonly number[];
  /** The address of a byte for each pixel. */
  readonly indexes: number;
}

/** Reduces video to a palette made for it. The dither is ordered: error diffusion would crawl from frame to frame. */
export class ColorQuantizer {
  private palette: number[] = [];
  /** Root mean square, in levels, on the picture that the palette was made for. */
  private freshError = 0;
  private readonly sampleCount: number;
  private readonly addresses: Readonly<Record<'pixels' | 'samples' | 'palette' | 'dither' | 'indexes', number>>;

  constructor(
    private readonly heap: SixelHeap,
    private readonly size: Size,
    private readonly quantization: Quantization,
  ) {
    const pixelCount = size.width * size.height;
    this.sampleCount = Math.min(pixelCount, MAX_SAMPLES);
    this.addresses = {
      pixels: heap.allocate(pixelCount * CHANNELS),
      samples: heap.allocate(this.sampleCount * COLOR_BYTES),
      palette: heap.allocate(quantization.maxColors * COLOR_BYTES),
      dither: heap.allocate(BAYER.length * COLOR_BYTES),
      indexes: heap.allocate(pixelCount),
    };
  }

  /** Valid until the next call. */
  quantize(rgb: Uint8Array): IndexedImage {
    const { kernels } = this.heap;
    const { width, height } = this.size;
    const { pixels, samples, dither, indexes } = this.addresses;
    this.heap.write(pixels, rgb);
    kernels.sampleColors(pixels, width * height, samples, this.sampleCount);
    if (this.palette.length === 0 || this.error() > this.freshError * WORN.factor + WORN.levels) this.renewPalette();
    for (let y = 0; y < height; y++) {
      const ditherRow = dither + (y % DITHER_SIDE) * DITHER_SIDE * COLOR_BYTES;
      kernels.indexRow(pixels + y * width * CHANNELS, width, ditherRow, indexes + y * width);
    }
    return { palette: this.palette, indexes };
  }

  private renewPalette(): void {
    const { heap, addresses } = this;
    const { maxColors, ditherStrength } = this.quantization;
    this.palette = representativeColors(heap.ints(addresses.samples, this.sampleCount), maxColors);
    heap.write(addresses.palette, Int32Array.from(this.palette));
    heap.kernels.setPalette(addresses.palette, this.palette.length);
    this.freshError = this.error();
    const span = Math.min(DITHER_PER_ERROR * this.freshError * ditherStrength, MAX_DITHER_SPAN);
    const offsets = BAYER.map((rank) => Math.round(((rank + 0.5) / BAYER.length - 0.5) * span));
    heap.write(addresses.dither, Int8Array.from(offsets.flatMap((offset) => [offset, offset, offset, offset])));
  }

  private error(): number {
    return Math.sqrt(this.heap.kernels.meanSquaredError(this.addresses.samples, this.sampleCount));
  }
}
