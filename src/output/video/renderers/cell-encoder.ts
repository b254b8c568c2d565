import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import { DEFAULT_COLORS } from '../../terminal/escapes.js';
import type { CellBox } from '../image-renderer.js';
import { nearestPaletteIndex, PALETTE_COLORS } from './xterm-palette.js';

export const PIXELS_PER_CELL = 2;

/** In bits: the 256-colour palette, or any colour. */
export type ColorDepth = 8 | 24;

/** Colours are 0xRRGGBB. This one is near no other. */
const UNKNOWN = -1;
/** A cursor move, two colours, a glyph, and the slack of writing whole words. */
const MAX_CELL_BYTES = 64;

/** Up to four bytes as a little-endian word, so that one store writes them. */
function word(text: string): number {
  return Buffer.concat([Buffer.from(text)], 4).readInt32LE();
}

const CSI = word('\x1b[');
const SET_FOREGROUND = word('38');
const SET_BACKGROUND = word('48');
const BY_LEVELS = word(';2');
const BY_INDEX = word(';5');
const UPPER_HALF = word('▀');
const LOWER_HALF = word('▄');
const HALF_BYTES = 3;
const SPACE = word(' ');
const SEPARATOR = word(';');
const END_COLORS = word('m');
const END_MOVE_TO = word('H');
const END_MOVE_RIGHT = word('C');
/** `;0` to `;255`. */
const LEVEL_WORDS = Int32Array.from({ length: 256 }, (_, level) => word(`;${level}`));
const LEVEL_BYTES = Uint8Array.from({ length: 256 }, (_, level) => `;${level}`.length);

/**
 * Turns RGB into the bytes that bring a box of cells up to date. It compares with the colours that are really on
 * screen, not with the previous picture, so what it tolerates never adds up.
 */
export class CellEncoder {
  /** The upper and the lower colour of each cell. */
  private readonly onScreen: Int32Array;
  private out: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;
  private foreground = UNKNOWN;
  private background = UNKNOWN;
  private tolerance = 0;

  constructor(
    private readonly box: CellBox,
    private readonly depth: ColorDepth,
  ) {
    this.onScreen = new Int32Array(box.columns * box.rows * PIXELS_PER_CELL).fill(UNKNOWN);
  }

  /** `tolerance` is how far a colour on screen may be from the right one, summed over red, green and blue. */
  encode(pixels: Uint8Array, buffer: DrawBuffer, tolerance: number): void {
    this.tolerance = tolerance;
    const memory = buffer.reserve(this.box.columns * this.box.rows * MAX_CELL_BYTES);
    this.out = new DataView(memory.buffer, memory.byteOffset, memory.length);
    this.at = buffer.length;
    this.foreground = this.background = UNKNOWN;
    for (let row = 0; row < this.box.rows; row++) this.encodeRow(pixels, row);
    if (this.at === buffer.length) return;
    buffer.length = this.at;
    buffer.append(DEFAULT_COLORS);
  }

  private encodeRow(pixels: Uint8Array, row: number): void {
    const { onScreen, tolerance } = this;
    const { columns } = this.box;
    const rowBytes = columns * 3;
    let cursor = UNKNOWN;
    let cell = row * columns * PIXELS_PER_CELL;
    let from = row * rowBytes * PIXELS_PER_CELL;
    for (let column = 0; column < columns; column++, cell += PIXELS_PER_CELL, from += 3) {
      const upper = this.showable(colorAt(pixels, from));
      const lower = this.showable(colorAt(pixels, from + rowBytes));
      if (isNear(onScreen[cell]!, upper, tolerance) && isNear(onScreen[cell + 1]!, lower, tolerance)) continue;
      if (cursor === UNKNOWN) this.moveTo(row, column);
      else if (cursor < column) this.moveRight(column - cursor);
      this.drawCell(cell, upper, lower);
      cursor = column + 1;
    }
  }

  private showable(color: number): number {
    return this.depth === 24 ? color : PALETTE_COLORS[nearestPaletteIndex(color)]!;
  }

  /** Picks the glyph that needs the fewest changes of colour. */
  private drawCell(cell: number, upper: number, lower: number): void {
    const { foreground, background, tolerance } = this;
    const backIsUpper = isNear(background, upper, tolerance);
    const backIsLower = isNear(background, lower, tolerance);
    if (backIsUpper && backIsLower) {
      this.putGlyph(cell, SPACE);
      return;
    }
    const foreIsUpper = isNear(foreground, upper, tolerance);
    const foreIsLower = isNear(foreground, lower, tolerance);
    const keptByUpperHalf = +foreIsUpper + +backIsLower;
    const keptByLowerHalf = +foreIsLower + +backIsUpper;
    const blend = this.showable(average(upper, lower));
    if (
      keptByUpperHalf < 2 &&
      keptByLowerHalf < 2 &&
      isNear(blend, upper, tolerance) &&
      isNear(blend, lower, tolerance)
    ) {
      this.setColors(foreground, blend);
      this.putGlyph(cell, SPACE);
    } else if (keptByUpperHalf > keptByLowerHalf) {
      this.setColors(foreIsUpper ? foreground : upper, backIsLower ? background : lower);
      this.putGlyph(cell, UPPER_HALF);
    } else {
      this.setColors(foreIsLower ? foreground : lower, backIsUpper ? background : upper);
      this.putGlyph(cell, LOWER_HALF);
    }
  }

  private putGlyph(cell: number, glyph: number): void {
    this.put(glyph, glyph === SPACE ? 1 : HALF_BYTES);
    this.onScreen[cell] = glyph === UPPER_HALF ? this.foreground : this.background;
    this.onScreen[cell + 1] = glyph === LOWER_HALF ? this.foreground : this.background;
  }

  private setColors(foreground: number, background: number): void {
    const setsForeground = foreground !== this.foreground;
    const setsBackground = background !== this.background;
    if (!setsForeground && !setsBackground) return;
    this.put(CSI, 2);
    if (setsForeground) this.putColor(SET_FOREGROUND, (this.foreground = foreground));
    if (setsForeground && setsBackground) this.put(SEPARATOR, 1);
    if (setsBackground) this.putColor(SET_BACKGROUND, (this.background = background));
    this.put(END_COLORS, 1);
  }

  private putColor(introducer: number, color: number): void {
    this.put(introducer, 2);
    this.put(this.depth === 24 ? BY_LEVELS : BY_INDEX, 2);
    const bytes = this.depth === 24 ? color : nearestPaletteIndex(color);
    for (let shift = this.depth - 8; shift >= 0; shift -= 8) {
      const level = (bytes >> shift) & 0xff;
      this.put(LEVEL_WORDS[level]!, LEVEL_BYTES[level]!);
    }
  }

  private moveTo(row: number, column: number): void {
    this.put(CSI, 2);
    this.putNumber(this.box.top + row + 1);
    this.put(SEPARATOR, 1);
    this.putNumber(this.box.left + column + 1);
    this.put(END_MOVE_TO, 1);
  }

  private moveRight(columns: number): void {
    this.put(CSI, 2);
    if (columns > 1) this.putNumber(columns);
    this.put(END_MOVE_RIGHT, 1);
  }

  private putNumber(value: number): void {
    if (value >= 10) this.putNumber((value / 10) | 0);
    this.put('0'.charCodeAt(0) + (value % 10), 1);
  }

  private put(bytes: number, count: number): void {
    this.out.setInt32(this.at, bytes, true);
    this.at += count;
  }
}

function colorAt(pixels: Uint8Array, at: number): number {
  return (pixels[at]! << 16) | (pixels[at + 1]! << 8) | pixels[at + 2]!;
}

function isNear(known: number, wanted: number, tolerance: number): boolean {
  const red = Math.abs((known >> 16) - (wanted >> 16));
  const green = Math.abs(((known >> 8) & 0xff) - ((wanted >> 8) & 0xff));
  const blue = Math.abs((known & 0xff) - (wanted & 0xff));
  return red + green + blue <= tolerance && known !== UNKNOWN;
}

/** Of each channel: the bits that both have, and half of those that only one has. */
function average(a: number, b: number): number {
  return (a & b) + (((a ^ b) & 0xfefefe) >> 1);
}
