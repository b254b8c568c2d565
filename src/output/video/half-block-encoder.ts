import type { RgbPicture } from './rgb-picture.js';

/** Colours this close in every channel count as the same. It is held against the screen, so error never adds up. */
const TOLERANCE = 2;
const UNKNOWN = -1;

function isClose(a: number, b: number): boolean {
  if (b === UNKNOWN) return false;
  const differs = (shift: number): boolean => Math.abs(((a >> shift) & 0xff) - ((b >> shift) & 0xff)) > TOLERANCE;
  return !(differs(16) || differs(8) || differs(0));
}

const rgb = (color: number): string => `2;${color >> 16};${(color >> 8) & 0xff};${color & 0xff}`;

/** Turns successive states of a picture into the escape codes that update it, two pixels to a cell. */
export class HalfBlockEncoder {
  private readonly onScreen: Int32Array;

  /** The picture has an even height. `left` and `top` count cells from 0. */
  constructor(
    private readonly picture: RgbPicture,
    private readonly left: number,
    private readonly top: number,
  ) {
    this.onScreen = new Int32Array(picture.pixels.length).fill(UNKNOWN);
  }

  encodeChanges(): string {
    const { onScreen } = this;
    const { pixels, size } = this.picture;
    let codes = '';
    let foreground = UNKNOWN;
    let background = UNKNOWN;
    for (let row = 0; row < size.height / 2; row++) {
      let cursor = UNKNOWN;
      for (let column = 0, upper = row * 2 * size.width; column < size.width; column++, upper++) {
        const lower = upper + size.width;
        if (isClose(pixels[upper]!, onScreen[upper]!) && isClose(pixels[lower]!, onScreen[lower]!)) continue;
        if (cursor === UNKNOWN) codes += `\x1b[${this.top + row + 1};${this.left + column + 1}H`;
        else if (cursor < column) codes += `\x1b[${column - cursor}C`;
        cursor = column + 1;
        const settings: string[] = [];
        if (!isClose(pixels[upper]!, background)) settings.push(`48;${rgb((background = pixels[upper]!))}`);
        const isPlain = isClose(pixels[lower]!, background);
        if (!isPlain && !isClose(pixels[lower]!, foreground)) settings.push(`38;${rgb((foreground = pixels[lower]!))}`);
        if (settings.length > 0) codes += `\x1b[${settings.join(';')}m`;
        codes += isPlain ? ' ' : '▄';
        onScreen[upper] = background;
        onScreen[lower] = isPlain ? background : foreground;
      }
    }
    return codes && `${codes}\x1b[m`;
  }
}
