import { constants, deflateSync } from 'node:zlib';
import type { PictureGeometry } from '../../../media/decoded-format.js';
import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import { END_OPEN_SEQUENCE } from '../../terminal/escapes.js';
import type { PictureArea } from '../../terminal/picture-view.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import type { ImageRenderer, Placement } from '../image-renderer.js';
import { KittyFiles, type FileMedium } from './kitty-files.js';
import { moveToCell, placeStretched } from './placement.js';

/** The new picture is placed before the old one goes, so nothing flashes and the terminal never holds more than two. */
const IMAGE_IDS = [0xac01, 0xac02] as const;
const MAX_PIXELS = { byFile: 1600 * 900, direct: 800 * 450 };
/** The protocol's limit, in base64. */
const CHUNK_LENGTH = 4096;
/** No reply. It comes first, so that it also holds for a command that is cut short. */
const QUIET = 'q=2';

export function kittyCommand(keys: string, base64 = ''): string {
  return `\x1b_G${keys}${base64 && ';'}${base64}${END_OPEN_SEQUENCE}`;
}

/** The kitty graphics protocol. */
export class KittyRenderer implements ImageRenderer {
  readonly name = 'kitty';
  private files: KittyFiles | undefined;
  private ids: readonly [next: number, shown: number] = IMAGE_IDS;

  /** With no `medium`, the pixels go through the terminal's own stream. */
  constructor(medium?: FileMedium) {
    this.files = medium && new KittyFiles(medium);
  }

  place(geometry: PictureGeometry, area: PictureArea, detail: number): Placement {
    return placeStretched(geometry, area, detail, this.files ? MAX_PIXELS.byFile : MAX_PIXELS.direct);
  }

  draw({ width, height, pixels }: RgbImage, buffer: DrawBuffer, { box }: Placement): void {
    const [id, previousId] = this.ids;
    this.ids = [previousId, id];
    // C=1 leaves the cursor where it is, so the last row can be used.
    const keys = `${QUIET},a=T,i=${id},f=24,s=${width},v=${height},c=${box.columns},r=${box.rows},C=1`;
    buffer.append(moveToCell(box.top, box.left));
    const name = this.files?.write(pixels);
    if (this.files && name) {
      buffer.append(
        kittyCommand(`${keys},t=${this.files.medium},S=${pixels.length}`, Buffer.from(name).toString('base64')),
      );
    } else {
      this.files = undefined;
      appendDirect(buffer, keys, pixels);
    }
    buffer.append(deletion(previousId));
  }

  release(): string {
    this.files?.clear();
    // A transfer that was cut short would swallow the next image, be it another program's.
    return kittyCommand(`${QUIET},m=0`) + IMAGE_IDS.map(deletion).join('');
  }
}

function appendDirect(buffer: DrawBuffer, keys: string, pixels: Uint8Array): void {
  const base64 = deflateSync(pixels, { level: constants.Z_BEST_SPEED }).toString('base64');
  for (let start = 0; start < base64.length; start += CHUNK_LENGTH) {
    const end = start + CHUNK_LENGTH;
    const more = `m=${end < base64.length ? 1 : 0}`;
    buffer.append(kittyCommand(start === 0 ? `${keys},o=z,${more}` : `${QUIET},${more}`, base64.slice(start, end)));
  }
}

function deletion(id: number): string {
  return kittyCommand(`${QUIET},a=d,d=I,i=${id}`);
}
