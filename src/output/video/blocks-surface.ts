import { displaySize, type PictureGeometry } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import type { DrawBuffer } from '../terminal/draw-buffer.js';
import { ERASE_ROW, moveToRow } from '../terminal/escapes.js';
import type { PictureArea } from '../terminal/picture-view.js';
import type { Terminal } from '../terminal/terminal.js';
import type { RgbImage } from './convert/rgb-converter.js';
import { TerminalSurface, type ImageRenderer } from './terminal-surface.js';
import { CellEncoder, PIXELS_PER_CELL } from './cell-encoder.js';

/** Shows a picture in the middle of its area, as half blocks in 24-bit colour. */
export class BlocksSurface extends TerminalSurface {
  constructor(terminal: Terminal, untimed: boolean) {
    super('blocks', new BlocksRenderer(), terminal, untimed);
  }
}

class BlocksRenderer implements ImageRenderer {
  private encoder: CellEncoder | undefined;

  imageSize(geometry: PictureGeometry, area: PictureArea): Size {
    const { width, height } = displaySize(geometry);
    const columnsPerRow = width / height / area.cellAspect;
    return {
      width: roundWithin(area.rows * columnsPerRow, area.columns),
      height: roundWithin(area.columns / columnsPerRow, area.rows) * PIXELS_PER_CELL,
    };
  }

  draw(image: RgbImage, buffer: DrawBuffer, area: PictureArea, isBlank: boolean): void {
    const columns = image.width;
    const rows = image.height / PIXELS_PER_CELL;
    if (isBlank) this.encoder = undefined;
    const previous = this.encoder?.box;
    if (previous && (previous.columns !== columns || previous.rows !== rows)) {
      for (let row = 0; row < previous.rows; row++) buffer.append(moveToRow(previous.top + row) + ERASE_ROW);
      this.encoder = undefined;
    }
    this.encoder ??= new CellEncoder({
      columns,
      rows,
      left: (area.columns - columns) >> 1,
      top: (area.rows - rows) >> 1,
    });
    this.encoder.encode(image.pixels, buffer);
  }
}

function roundWithin(count: number, limit: number): number {
  return Math.min(Math.max(Math.round(count), 1), limit);
}
