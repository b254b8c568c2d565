import { constants, deflateSync } from 'node:zlib';
import { END_OPEN_SEQUENCE } from '../../terminal/escapes.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import { KittyFiles, type FileMedium } from './kitty-files.js';

const MAX_PIXELS = { byFile: 1600 * 900, direct: 800 * 450 };
/** The protocol's limit, in base64. */
const CHUNK_LENGTH = 4096;
const ONE_PIXEL = Buffer.alloc(3);
/** No reply. It comes first, so that it also holds for a command that is cut short. */
export const QUIET = 'q=2';

function kittyCommand(keys: string, base64 = ''): string {
  return `\x1b_G${keys}${base64 && ';'}${base64}${END_OPEN_SEQUENCE}`;
}

export function kittyDeletion(id: number): string {
  return kittyCommand(`${QUIET},a=d,d=I,i=${id}`);
}

/** Has the terminal try to load a pixel, from `files` or else from the command. Empty if no file can be written. */
export function kittyQuery(keys: string, files?: KittyFiles): string {
  const name = files?.write(ONE_PIXEL);
  if (files && !name) return '';
  const payload = name ? Buffer.from(name) : ONE_PIXEL;
  return kittyCommand(`${keys},a=q,t=${files?.medium ?? 'd'},f=24,s=1,v=1`, payload.toString('base64'));
}

/** Gets pixels to a kitty terminal: by file while that works, and else through the terminal's own stream. */
export class KittyTransfer {
  private files: KittyFiles | undefined;

  constructor(medium: FileMedium | undefined) {
    this.files = medium && new KittyFiles(medium);
  }

  get maxPixels(): number {
    return this.files ? MAX_PIXELS.byFile : MAX_PIXELS.direct;
  }

  /** The commands that load an image and place it by `placementKeys`. */
  show({ width, height, pixels }: RgbImage, placementKeys: string): string[] {
    const keys = `${QUIET},a=T,f=24,s=${width},v=${height},${placementKeys}`;
    const name = this.files?.write(pixels);
    if (this.files && name) {
      return [kittyCommand(`${keys},t=${this.files.medium},S=${pixels.length}`, Buffer.from(name).toString('base64'))];
    }
    this.files = undefined;
    const base64 = deflateSync(pixels, { level: constants.Z_BEST_SPEED }).toString('base64');
    return Array.from({ length: Math.ceil(base64.length / CHUNK_LENGTH) }, (_, index) => {
      const [start, end] = [index * CHUNK_LENGTH, (index + 1) * CHUNK_LENGTH];
      const more = `m=${end < base64.length ? 1 : 0}`;
      return kittyCommand(index === 0 ? `${keys},o=z,${more}` : `${QUIET},${more}`, base64.slice(start, end));
    });
  }

  /** Deletes unread files. Gives the command that ends a transfer that was cut short, lest it swallow the next image. */
  end(): string {
    this.files?.clear();
    return kittyCommand(`${QUIET},m=0`);
  }
}
