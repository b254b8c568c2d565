import { displaySize, type PictureGeometry } from '../../../media/decoded-format.js';
import type { Size } from '../../../media/media-format.js';
import { CSI } from '../../terminal/escapes.js';
import type { PictureArea } from '../../terminal/picture-view.js';
import type { CellCount } from '../../terminal/terminal-streams.js';
import type { CellBox, Placement } from '../image-renderer.js';

/** Generous, for a terminal that scales images and has not told the size of its cells. */
const ASSUMED_CELL_HEIGHT = 24;

export function centered({ columns, rows }: CellCount, area: CellCount): CellBox {
  return { columns, rows, left: (area.columns - columns) >> 1, top: (area.rows - rows) >> 1 };
}

/** The largest box of the picture's shape, with its sides times `scale`, in the middle of `area`. */
export function fitBox(geometry: PictureGeometry, area: PictureArea, scale = 1): CellBox {
  const { width, height } = displaySize(geometry);
  const columnsPerRow = width / height / area.cellAspect;
  const side = (wanted: number, limit: number): number => Math.max(Math.round(Math.min(wanted, limit) * scale), 1);
  const columns = side(area.rows * columnsPerRow, area.columns);
  return centered({ columns, rows: side(area.columns / columnsPerRow, area.rows) }, area);
}

/** For a terminal that stretches an image over its box: it gets no more pixels than the stream has or the box shows. */
export function placeStretched(
  geometry: PictureGeometry,
  area: PictureArea,
  detail: number,
  maxPixels: number,
): Placement {
  const box = fitBox(geometry, area);
  const cellHeight = area.cellPixels?.height ?? ASSUMED_CELL_HEIGHT;
  const shown = { width: box.columns * cellHeight * area.cellAspect, height: box.rows * cellHeight };
  const source = displaySize(geometry);
  const { width, height } = pixelCount(source) <= pixelCount(shown) ? source : shown;
  const scale = Math.min(1, Math.sqrt(maxPixels / (width * height))) * detail;
  const side = (length: number): number => Math.max(Math.round(length * scale), 1);
  return { box, size: { width: side(width), height: side(height) }, detail };
}

/** For protocols that move the cursor past the image, which on the last row would scroll the screen. */
export function sparingLastRow(area: PictureArea): PictureArea {
  return area.hasLastRow && area.rows > 1 ? { ...area, rows: area.rows - 1 } : area;
}

export function moveToCell(row: number, column: number): string {
  return `${CSI}${row + 1};${column + 1}H`;
}

function pixelCount({ width, height }: Size): number {
  return width * height;
}
