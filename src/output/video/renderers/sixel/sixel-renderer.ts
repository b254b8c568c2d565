import { displaySize, type PictureGeometry } from '../../../../media/decoded-format.js';
import type { Size } from '../../../../media/media-format.js';
import type { DrawBuffer } from '../../../terminal/draw-buffer.js';
import type { PictureArea } from '../../../terminal/picture-view.js';
import type { RgbImage } from '../../convert/rgb-converter.js';
import type { ImageRenderer, Placement } from '../../image-renderer.js';
import { centered, moveToCell, sparingLastRow } from '../placement.js';
import { BAND_ROWS, MAX_SIXEL_COLORS, SixelEncoder } from './sixel-encoder.js';

const MAX_PIXELS = 1280 * 720;
/** Down to this detail only the colours get fewer. Below it the picture also shrinks. */
const FULL_SIZE_DETAIL = 0.7;
const FEWEST_COLORS = 32;
/** xterm's, for a terminal that does not tell its own. */
const USUAL_MAX_SIZE: Size = { width: 1000, height: 1000 };
/** On the small side, since a picture that overflows its cells scrolls the screen. */
const ASSUMED_CELL: Size = { width: 6, height: 12 };

/** What the terminal has told of its limits. */
export interface SixelLimits {
  readonly colors?: number;
  readonly size?: Size;
}

/** Sixel, which the terminal does not scale. */
export class SixelRenderer implements ImageRenderer {
  readonly name = 'sixel';
  private encoding: { readonly key: string; readonly encoder: SixelEncoder } | undefined;

  constructor(private readonly limits: SixelLimits = {}) {}

  place(geometry: PictureGeometry, wholeArea: PictureArea, detail: number): Placement {
    const area = sparingLastRow(wholeArea);
    const cell = area.cellPixels ?? ASSUMED_CELL;
    const most = this.limits.size ?? USUAL_MAX_SIZE;
    const source = displaySize(geometry);
    const maxWidth = Math.min(area.columns * cell.width, most.width);
    const maxHeight = Math.min(area.rows * cell.height, most.height);
    const maxScale = Math.sqrt(MAX_PIXELS / (source.width * source.height));
    const scale =
      Math.min(maxWidth / source.width, maxHeight / source.height, maxScale) * Math.min(detail / FULL_SIZE_DETAIL, 1);
    const height = Math.max(Math.floor(Math.round(source.height * scale) / BAND_ROWS), 1) * BAND_ROWS;
    const width = Math.min(Math.max(Math.round((height * source.width) / source.height), 1), maxWidth);
    const cells = {
      columns: Math.ceil(width / cell.width),
      rows: Math.min(Math.ceil(height / cell.height), area.rows),
    };
    return { box: centered(cells, area), size: { width, height }, detail };
  }

  draw({ pixels }: RgbImage, buffer: DrawBuffer, { box, size, detail }: Placement): void {
    const key = JSON.stringify([size, detail]);
    if (key !== this.encoding?.key) {
      const colors = Math.max(Math.round(MAX_SIXEL_COLORS * detail ** 3), FEWEST_COLORS);
      const maxColors = Math.min(colors, this.limits.colors ?? Infinity);
      this.encoding = { key, encoder: new SixelEncoder(size, { maxColors, ditherStrength: detail ** 2 }) };
    }
    buffer.append(moveToCell(box.top, box.left));
    this.encoding.encoder.encode(pixels, buffer);
  }
}
