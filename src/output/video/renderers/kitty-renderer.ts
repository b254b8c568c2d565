import type { PictureGeometry } from '../../../media/decoded-format.js';
import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import type { PictureArea } from '../../terminal/picture-view.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import type { ImageRenderer, Placement } from '../image-renderer.js';
import type { FileMedium } from './kitty-files.js';
import { kittyDeletion, KittyTransfer } from './kitty-transfer.js';
import { moveToCell, placeStretched } from './placement.js';

/** The new picture is placed before the old one goes, so nothing flashes and the terminal never holds more than two. */
const IMAGE_IDS = [0xac01, 0xac02] as const;

/** The kitty graphics protocol. */
export class KittyRenderer implements ImageRenderer {
  readonly name = 'kitty';
  private readonly transfer: KittyTransfer;
  private ids: readonly [next: number, shown: number] = IMAGE_IDS;

  /** With no `medium`, the pixels go through the terminal's own stream. */
  constructor(medium?: FileMedium) {
    this.transfer = new KittyTransfer(medium);
  }

  place(geometry: PictureGeometry, area: PictureArea, detail: number): Placement {
    return placeStretched(geometry, area, detail, this.transfer.maxPixels);
  }

  draw(image: RgbImage, buffer: DrawBuffer, { box }: Placement): void {
    const [id, previousId] = this.ids;
    this.ids = [previousId, id];
    buffer.append(moveToCell(box.top, box.left));
    // C=1 leaves the cursor where it is, so the last row can be used.
    for (const command of this.transfer.show(image, `i=${id},c=${box.columns},r=${box.rows},C=1`))
      buffer.append(command);
    buffer.append(kittyDeletion(previousId));
  }

  release(): string {
    return this.transfer.end() + IMAGE_IDS.map(kittyDeletion).join('');
  }
}
