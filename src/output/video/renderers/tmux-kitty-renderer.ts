import type { PictureGeometry } from '../../../media/decoded-format.js';
import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import { CSI, DEFAULT_COLORS, throughTmux } from '../../terminal/escapes.js';
import type { PictureArea } from '../../terminal/picture-view.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import type { CellBox, ImageRenderer, Placement } from '../image-renderer.js';
import type { FileMedium } from './kitty-files.js';
import { kittyDeletion, KittyTransfer } from './kitty-transfer.js';
import { moveToCell, placeStretched } from './placement.js';

const PLACEHOLDER = '\u{10eeee}';
/** The protocol's combining marks for the numbers from 0, as ranges of code points. Its table goes on, for taller pictures. */
const MARK_RANGES = `305 30d-30e 310 312 33d-33f 346 34a-34c 350-352 357 35b 363-36f 483-487 592-595 597-599 59c-5a1
  5a8-5a9 5ab-5ac 5af 5c4 610-617 657-65b 65d-65e 6d6-6dc 6df-6e2 6e4 6e7-6e8 6eb-6ec 730 732-733 735-736 73a 73d
  73f-741 743 745 747 749-74a 7eb-7f1 7f3 816-819 81b-823 825-827 829-82d 951 953-954 f82-f83 f86-f87 135d-135f 17dd
  193a 1a17 1a75-1a7c 1b6b 1b6d-1b73 1cd0-1cd2 1cda-1cdb 1ce0 1dc0-1dc1 1dc3-1dc9 1dcb-1dcc 1dd1-1de6 1dfe`;
const MARKS = MARK_RANGES.split(/\s+/).flatMap((range) => {
  const [first = 0, last = first] = range.split('-').map((hex) => parseInt(hex, 16));
  return Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index));
});
/**
 * A placeholder's colour is the low byte of its image's id, and a mark is the high one. tmux may alter a 24-bit colour,
 * and writes the first 16 in another form. Players in two panes get different ids.
 */
const ID = { color: 16 + (process.pid % 240), highByte: 0x2a };
const IMAGE_ID = (ID.highByte << 24) | ID.color;

/**
 * kitty graphics under tmux. The pixels pass through to the terminal, which shows them wherever it finds placeholder
 * characters. Those are plain text to tmux, so the picture moves and hides with its pane.
 */
export class TmuxKittyRenderer implements ImageRenderer {
  readonly name = 'kitty';
  private readonly transfer: KittyTransfer;

  constructor(medium: FileMedium) {
    this.transfer = new KittyTransfer(medium);
  }

  place(geometry: PictureGeometry, area: PictureArea, detail: number): Placement {
    return placeStretched(
      geometry,
      { ...area, rows: Math.min(area.rows, MARKS.length) },
      detail,
      this.transfer.maxPixels,
    );
  }

  draw(image: RgbImage, buffer: DrawBuffer, { box }: Placement, isBlank: boolean): void {
    const keys = `i=${IMAGE_ID},U=1,c=${box.columns},r=${box.rows}`;
    for (const command of this.transfer.show(image, keys)) buffer.append(throughTmux(command));
    if (isBlank) buffer.append(placeholders(box));
  }

  release(): string {
    return throughTmux(this.transfer.end() + kittyDeletion(IMAGE_ID));
  }
}

/** The first of a row tells its row, its column and the high byte. The others follow from their left neighbour. */
function placeholders({ top, left, columns, rows }: CellBox): string {
  const rest = `${MARKS[0]}${MARKS[ID.highByte]}${PLACEHOLDER.repeat(columns - 1)}`;
  const lines = MARKS.slice(0, rows).map((mark, row) => moveToCell(top + row, left) + PLACEHOLDER + mark + rest);
  return `${CSI}38;5;${ID.color}m${lines.join('')}${DEFAULT_COLORS}`;
}
