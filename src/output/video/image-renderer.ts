import type { PictureGeometry } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import type { DrawBuffer } from '../terminal/draw-buffer.js';
import type { PictureArea } from '../terminal/picture-view.js';
import type { CellCount } from '../terminal/terminal-streams.js';
import type { RgbImage } from './convert/rgb-converter.js';

/** A rectangle of cells, whose corner counts from 0. */
export interface CellBox extends CellCount {
  readonly left: number;
  readonly top: number;
}

export interface Placement {
  /** The cells that the picture covers. */
  readonly box: CellBox;
  /** The upright size of the image to draw there. */
  readonly size: Size;
  /** 1 at best. The bytes of a picture should go roughly with its square. */
  readonly detail: number;
}

/** One way to show RGB in a terminal. */
export interface ImageRenderer {
  /** As `--vo` calls it. */
  readonly name: string;

  /** At full detail, the picture fills as much of `area` as its shape allows. */
  place(geometry: PictureGeometry, area: PictureArea, detail: number): Placement;

  /**
   * Appends what brings the box up to date, and leaves default colours. Unless the box `isBlank`, it is the box of
   * the last call and still shows that image.
   */
  draw(image: RgbImage, buffer: DrawBuffer, placement: Placement, isBlank: boolean): void;

  /** As Painter.release. */
  release?(): string;
}
