import stringWidth from 'string-width';
import type { Caption, TextLine, TextSpan, TextStyle } from '../../media/timed-text.js';
import { CSI, DEFAULT_COLORS } from '../../output/terminal/escapes.js';
import type { ColorDepth } from '../../output/video/color-depth.js';
import { nearestPaletteIndex } from '../../output/video/renderers/xterm-palette.js';

const graphemes = new Intl.Segmenter();
/** These belong to what precedes them, and never start a row. */
const CLOSING_MARK = new RegExp('^[、。，．！？：；）」』】〕…ー!?,.:;)]$');

/** One character as a reader sees it. */
interface Cell extends TextSpan {
  readonly width: number;
}

export interface RowOptions {
  readonly columns: number;
  /** The file's own line breaks are given up if that helps to stay within this. */
  readonly wantedRows: number;
  /** Undefined for no colour. */
  readonly colorDepth: ColorDepth | undefined;
}

/** Wraps captions by display width into centred rows, whose only escape codes are styles. */
export function subtitleRows(captions: readonly Caption[], { columns, wantedRows, colorDepth }: RowOptions): string[] {
  const ordered = [...captions].sort((a, b) => +b.isAtTop - +a.isAtTop);
  const wrapAll = (lines: readonly TextLine[]): Cell[][] => lines.flatMap((line) => wrap(cellsOf(line), columns));
  const asWritten = wrapAll(ordered.flatMap(({ lines }) => lines));
  const joinLines = ({ lines }: Caption): TextLine => lines.flatMap((line) => [...line, { text: ' ' }]);
  const joined = asWritten.length > wantedRows ? wrapAll(ordered.map(joinLines)) : asWritten;
  return (joined.length < asWritten.length ? joined : asWritten).map(
    (row) => ' '.repeat(Math.max(0, columns - widthOf(row)) >> 1) + styled(row, colorDepth),
  );
}

function cellsOf(line: TextLine): Cell[] {
  return line.flatMap((span) =>
    Array.from(graphemes.segment(span.text), ({ segment: text }) => ({ ...span, text, width: stringWidth(text) })),
  );
}

function widthOf(cells: readonly Cell[]): number {
  return cells.reduce((sum, { width }) => sum + width, 0);
}

/** The space at a break is dropped. */
function wrap(cells: readonly Cell[], columns: number): Cell[][] {
  const rows: Cell[][] = [];
  for (let start = 0; start < cells.length;) {
    const end = rowEnd(cells, start, columns);
    rows.push(cells.slice(start, cells[end - 1]!.text === ' ' ? end - 1 : end));
    start = cells[end]?.text === ' ' ? end + 1 : end;
  }
  return rows;
}

/** The last break that fits. A word that fills the row is cut, and a row takes one cell however wide that is. */
function rowEnd(cells: readonly Cell[], start: number, columns: number): number {
  let fitting = start + 1;
  for (let width = cells[start]!.width; fitting < cells.length; fitting++) {
    width += cells[fitting]!.width;
    if (width > columns) break;
  }
  if (fitting === cells.length) return fitting;
  for (let end = fitting; end > start; end--) if (mayBreakBetween(cells[end - 1]!, cells[end]!)) return end;
  return fitting;
}

function mayBreakBetween(before: Cell, after: Cell): boolean {
  if (before.text === ' ' || after.text === ' ') return true;
  return (before.width > 1 || after.width > 1) && !CLOSING_MARK.test(after.text);
}

function styled(row: readonly Cell[], colorDepth: ColorDepth | undefined): string {
  let text = '';
  let current = DEFAULT_COLORS;
  for (const cell of row) {
    const code = styleCode(cell, colorDepth);
    text += (code === current ? '' : (current = code)) + cell.text;
  }
  return text;
}

function styleCode({ bold, italic, underline, color }: TextStyle, colorDepth: ColorDepth | undefined): string {
  const codes = [0, bold && 1, italic && 3, underline && 4].filter((code) => typeof code === 'number');
  if (color !== undefined && colorDepth === 24) codes.push(38, 2, color >> 16, (color >> 8) & 0xff, color & 0xff);
  if (color !== undefined && colorDepth === 8) codes.push(38, 5, nearestPaletteIndex(color));
  // The colours were chosen for a dark picture: yellow would vanish on a white terminal.
  if (color !== undefined && colorDepth) codes.push(48, 5, nearestPaletteIndex(0));
  return `${CSI}${codes.join(';')}m`;
}
