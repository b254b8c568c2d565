import type { PictureGeometry } from '../../../media/decoded-format.js';
import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import type { PictureArea } from '../../terminal/picture-view.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import type { ImageRenderer, Placement } from '../image-renderer.js';
import { JpegEncoder } from './jpeg-encoder.js';
import { moveToCell, placeStretched, sparingLastRow } from './placement.js';

const MAX_PIXELS = 960 * 540;

/** iTerm2's inline images, as JPEG: a tenth of the bytes of PNG, and quicker to make. */
export class Iterm2Renderer implements ImageRenderer {
  readonly name = 'iterm2';
  private readonly encoder = new JpegEncoder();

  place(geometry: PictureGeometry, area: PictureArea, detail: number): Placement {
    return placeStretched(geometry, sparingLastRow(area), detail, MAX_PIXELS);
  }

  draw(image: RgbImage, buffer: DrawBuffer, { box }: Placement): void {
    const file = this.encoder.encode(image);
    // Without `inline` the terminal saves the file, so it comes first, where cutting the sequence short cannot lose it.
    const keys = `inline=1;size=${file.length};width=${box.columns};height=${box.rows};preserveAspectRatio=0`;
    buffer.append(`${moveToCell(box.top, box.left)}\x1b]1337;File=${keys}:${file.toString('base64')}\x07`);
  }
}
