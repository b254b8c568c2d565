import type { PictureGeometry } from '../../../media/decoded-format.js';
import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import type { PictureArea } from '../../terminal/picture-view.js';
import { lumaWeights } from '../convert/color-matrix.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import type { ImageRenderer, Placement } from '../image-renderer.js';
import { fitBox, moveToCell } from './placement.js';

/** From least ink to most, which is dark to light on a dark background. */
const RAMP = ' .:-=+*#%@';
/** A character stays until the picture is this many steps of the ramp from it, so that noise does not flicker. */
const TOLERANCE_STEPS = 0.7;
const [RED, GREEN, BLUE] = lumaWeights('bt709');

/** A plain character for each cell, with no colour. */
export class AsciiRenderer implements ImageRenderer {
  readonly name = 'ascii';
  /** Each cell's place in the ramp. */
  private onScreen = new Uint8Array(0);

  place(geometry: PictureGeometry, area: PictureArea, detail: number): Placement {
    const box = fitBox(geometry, area, detail);
    return { box, size: { width: box.columns, height: box.rows }, detail };
  }

  draw({ pixels }: RgbImage, buffer: DrawBuffer, { box }: Placement, isBlank: boolean): void {
    if (isBlank) this.onScreen = new Uint8Array(box.columns * box.rows);
    for (let row = 0; row < box.rows; row++) {
      const steps = this.onScreen.subarray(row * box.columns, (row + 1) * box.columns);
      let first = box.columns;
      let last = -1;
      for (let column = 0, at = row * box.columns * 3; column < box.columns; column++, at += 3) {
        const step = ((RED * pixels[at]! + GREEN * pixels[at + 1]! + BLUE * pixels[at + 2]!) / 255) * (RAMP.length - 1);
        if (Math.abs(step - steps[column]!) <= TOLERANCE_STEPS) continue;
        steps[column] = Math.round(step);
        first = Math.min(first, column);
        last = column;
      }
      if (last < 0) continue;
      const text = Array.from(steps.subarray(first, last + 1), (step) => RAMP[step]).join('');
      buffer.append(moveToCell(box.top + row, box.left + first) + text);
    }
  }
}
