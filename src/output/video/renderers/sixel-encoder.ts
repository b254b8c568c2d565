import type { DrawBuffer } from '../../terminal/draw-buffer.js';
import { END_OPEN_SEQUENCE } from '../../terminal/escapes.js';
import type { IndexedImage } from './color-quantizer.js';

export const BAND_ROWS = 6;
export const MAX_SIXEL_COLORS = 256;

/** The second parameter keeps the terminal from clearing the rectangle first, which would flash. */
const START = '\x1bP0;1q';
const code = (character: string): number => character.charCodeAt(0);
const EMPTY = code('?');
const REPEAT = code('!');
const COLOR = code('#');
const BAND_START = code('$');
const NEXT_BAND = code('-');
const ZERO = code('0');
const MIN_REPEAT = 4;
/** A repeat of empty columns, and a column. */
const MAX_MARK_BYTES = 8;
const MAX_COLOR_BYTES = 5;

/** Writes sixel. It lists where each colour occurs in a band, so its work does not grow with the number of colours. */
export class SixelEncoder {
  /** For each colour, `width` places for its marks in this band: a column, shifted, and the rows it has there. */
  private marks = new Int32Array(0);
  private readonly markCounts = new Int32Array(MAX_SIXEL_COLORS);

  /** The height is a whole number of bands. */
  encode(image: IndexedImage, buffer: DrawBuffer): void {
    const { width, height, palette } = image;
    if (this.marks.length !== width * MAX_SIXEL_COLORS) this.marks = new Int32Array(width * MAX_SIXEL_COLORS);
    buffer.append(`${START}"1;1;${width};${height}${palette.map(defineColor).join('')}`);
    for (let top = 0; top < height; top += BAND_ROWS) {
      this.markBand(image, top);
      const out = buffer.reserve(width * BAND_ROWS * MAX_MARK_BYTES + palette.length * MAX_COLOR_BYTES);
      let at = buffer.length;
      for (let color = 0; color < palette.length; color++) at = this.putColor(out, at, color, width);
      // In place of the last colour's return. After the last band, a new one could scroll the screen.
      if (top + BAND_ROWS < height) out[at - 1] = NEXT_BAND;
      else at--;
      buffer.length = at;
    }
    buffer.append(END_OPEN_SEQUENCE);
  }

  private markBand({ width, indexes }: IndexedImage, top: number): void {
    const { marks, markCounts } = this;
    markCounts.fill(0);
    for (let x = 0; x < width; x++) {
      for (let row = 0, from = top * width + x; row < BAND_ROWS; row++, from += width) {
        const color = indexes[from]!;
        const count = markCounts[color]!;
        const next = color * width + count;
        if (count > 0 && marks[next - 1]! >> BAND_ROWS === x) {
          marks[next - 1]! |= 1 << row;
        } else {
          marks[next] = (x << BAND_ROWS) | (1 << row);
          markCounts[color] = count + 1;
        }
      }
    }
  }

  private putColor(out: Uint8Array, at: number, color: number, width: number): number {
    const { marks } = this;
    const end = color * width + this.markCounts[color]!;
    if (end === color * width) return at;
    out[at++] = COLOR;
    at = putNumber(out, at, color);
    for (let index = color * width, cursor = 0; index < end;) {
      const mark = marks[index]!;
      const x = mark >> BAND_ROWS;
      let run = 1;
      while (index + run < end && marks[index + run] === mark + (run << BAND_ROWS)) run++;
      at = putRun(out, at, EMPTY, x - cursor);
      at = putRun(out, at, EMPTY + mark - (x << BAND_ROWS), run);
      cursor = x + run;
      index += run;
    }
    out[at++] = BAND_START;
    return at;
  }
}

function defineColor(color: number, index: number): string {
  const percent = (shift: number): number => Math.round((((color >> shift) & 0xff) * 100) / 255);
  return `#${index};2;${percent(16)};${percent(8)};${percent(0)}`;
}

function putRun(out: Uint8Array, at: number, sixel: number, count: number): number {
  if (count >= MIN_REPEAT) {
    out[at++] = REPEAT;
    at = putNumber(out, at, count);
    out[at++] = sixel;
  } else {
    for (let done = 0; done < count; done++) out[at++] = sixel;
  }
  return at;
}

function putNumber(out: Uint8Array, at: number, value: number): number {
  if (value >= 10) at = putNumber(out, at, (value / 10) | 0);
  out[at] = ZERO + (value % 10);
  return at + 1;
}
