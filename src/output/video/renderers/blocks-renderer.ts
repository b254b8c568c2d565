import type { PictureGeometry } from '../../../media/decoded-format.js';
import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import type { PictureArea } from '../../terminal/picture-view.js';
import type { ColorDepth } from '../color-depth.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import type { ImageRenderer, Placement } from '../image-renderer.js';
import { CellEncoder, PIXELS_PER_CELL } from './cell-encoder.js';
import { fitBox } from './placement.js';

/** How far a colour on screen may be from the right one at full detail, summed over red, green and blue. */
const FINE_TOLERANCE = 5;
/** Down to this detail the colours get coarser. Below it the picture shrinks. */
const FULL_SIZE_DETAIL = 0.5;
const COARSE_TOLERANCE = 32;

/** Half blocks, two pixels to a cell. */
export class BlocksRenderer implements ImageRenderer {
  readonly name = 'blocks';
  private encoder: CellEncoder | undefined;

  constructor(private readonly depth: ColorDepth) {}

  place(geometry: PictureGeometry, area: PictureArea, detail: number): Placement {
    const box = fitBox(geometry, area, Math.min(detail / FULL_SIZE_DETAIL, 1));
    return { box, size: { width: box.columns, height: box.rows * PIXELS_PER_CELL }, detail };
  }

  draw(image: RgbImage, buffer: DrawBuffer, { box, detail }: Placement, isBlank: boolean): void {
    if (isBlank || !this.encoder) this.encoder = new CellEncoder(box, this.depth);
    const coarseness = Math.min((1 - detail) / (1 - FULL_SIZE_DETAIL), 1);
    const tolerance = Math.round(FINE_TOLERANCE + coarseness * (COARSE_TOLERANCE - FINE_TOLERANCE));
    this.encoder.encode(image.pixels, buffer, tolerance);
  }
}
