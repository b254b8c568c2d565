import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import { DEFAULT_COLORS } from '../../terminal/escapes.js';
import type { ColorDepth } from '../color-depth.js';
import type { CellBox } from '../image-renderer.js';
import { newBlocksHeap } from './blocks/kernels.js';

export const PIXELS_PER_CELL = 2;

/** What a cell takes in each block. The output is at most a cursor move, two colours and a glyph. */
const CELL_BYTES = { pixels: 3 * PIXELS_PER_CELL, onScreen: 4 * PIXELS_PER_CELL, output: 52 };

/**
 * Turns RGB into the bytes that bring a box of cells up to date. It compares with the colours that are really on
 * screen, not with the previous picture, so what it tolerates never adds up.
 */
export class CellEncoder {
  private readonly heap = newBlocksHeap();
  private readonly addresses: typeof CELL_BYTES;

  constructor(
    private readonly box: CellBox,
    private readonly depth: ColorDepth,
  ) {
    const cells = box.columns * box.rows;
    this.addresses = {
      pixels: this.heap.allocate(cells * CELL_BYTES.pixels),
      onScreen: this.heap.add(new Int32Array(cells * PIXELS_PER_CELL).fill(-1)),
      output: this.heap.allocate(cells * CELL_BYTES.output),
    };
  }

  /** `tolerance` is how far a colour on screen may be from the right one, summed over red, green and blue. */
  encode(rgb: Uint8Array, buffer: DrawBuffer, tolerance: number): void {
    const { kernels } = this.heap;
    const { columns, rows, top, left } = this.box;
    const { pixels, onScreen, output } = this.addresses;
    this.heap.write(pixels, rgb);
    kernels.beginPicture(output, tolerance, this.depth);
    let end = output;
    for (let row = 0, cell = 0; row < rows; row++, cell += columns) {
      end = kernels.encodeRow(
        pixels + cell * CELL_BYTES.pixels,
        onScreen + cell * CELL_BYTES.onScreen,
        columns,
        top + row,
        left,
      );
    }
    if (end === output) return;
    buffer.appendBytes(this.heap.bytes(output, end - output));
    buffer.append(DEFAULT_COLORS);
  }
}
