import type { Size } from '../../../../media/media-format.js';
import type { DrawBuffer } from '../../../terminal/draw-buffer.js';
import { END_OPEN_SEQUENCE } from '../../../terminal/escapes.js';
import { ColorQuantizer, type Quantization } from './color-quantizer.js';
import { newSixelHeap } from './kernels.js';

export const BAND_ROWS = 6;
export const MAX_SIXEL_COLORS = 256;

/** The second parameter keeps the terminal from clearing the rectangle first, which would flash. */
const START = '\x1bP0;1q';
const NEXT_BAND = '-'.charCodeAt(0);
/** A repeat of empty columns, and a column. */
const MAX_PIXEL_BYTES = 8;
/** Its number, and its return. */
const MAX_COLOR_BYTES = 5;

/** Writes the pictures of a video as sixel. */
export class SixelEncoder {
  private readonly heap = newSixelHeap();
  private readonly quantizer: ColorQuantizer;
  private readonly addresses: { readonly scratch: number; readonly band: number };
  private defined: { readonly palette: readonly number[]; readonly codes: string } | undefined;

  /** The height is a whole number of bands. */
  constructor(
    private readonly size: Size,
    quantization: Quantization,
  ) {
    const { heap } = this;
    this.quantizer = new ColorQuantizer(heap, size, quantization);
    this.addresses = {
      scratch: heap.allocate(heap.kernels.bandScratchBytes(size.width)),
      band: heap.allocate(size.width * BAND_ROWS * MAX_PIXEL_BYTES + MAX_SIXEL_COLORS * MAX_COLOR_BYTES),
    };
  }

  encode(rgb: Uint8Array, buffer: DrawBuffer): void {
    const { heap } = this;
    const { width, height } = this.size;
    const { scratch, band } = this.addresses;
    const { palette, indexes } = this.quantizer.quantize(rgb);
    if (palette !== this.defined?.palette) this.defined = { palette, codes: palette.map(defineColor).join('') };
    buffer.append(`${START}"1;1;${width};${height}${this.defined.codes}`);
    for (let top = 0; top < height; top += BAND_ROWS) {
      const end = heap.kernels.encodeBand(indexes + top * width, width, palette.length, scratch, band);
      const bytes = heap.bytes(band, end - band);
      // In place of the last colour's return.
      bytes[bytes.length - 1] = NEXT_BAND;
      buffer.appendBytes(bytes);
    }
    // After the last band, a new one could scroll the screen.
    buffer.length--;
    buffer.append(END_OPEN_SEQUENCE);
  }
}

function defineColor(color: number, index: number): string {
  const percent = (shift: number): number => Math.round((((color >> shift) & 0xff) * 100) / 255);
  return `#${index};2;${percent(16)};${percent(8)};${percent(0)}`;
}
