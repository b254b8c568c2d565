import type { PictureFormat, PlaneLayout } from '../../../media/decoded-format.js';
import type { Size } from '../../../media/media-format.js';
import { requirePlanar } from '../planes.js';
import { FLOAT_BYTES, type ConvertHeap, type SumRows } from './kernels.js';
import { columnTaps, rowTaps } from './taps.js';

/** Scales one plane, a row at a time: by area average when shrinking, and linearly when enlarging. */
export class PlaneScaler {
  /** The address of the row that `scaleRow` made last, as floats on the source's scale of values. */
  readonly row: number;
  private readonly plane: PlaneLayout;
  private readonly planeBytes: number;
  private readonly sourceWidth: number;
  private readonly width: number;
  private readonly sumRows: SumRows;
  private readonly rowTaps: ReturnType<typeof rowTaps>;
  private readonly addresses: { readonly source: number; readonly rowWeights: number; readonly rowSums: number };
  /** Undefined if the width stays. */
  private readonly columnTaps:
    { readonly firsts: number; readonly weights: number; readonly count: number } | undefined;

  /** `size` may end in a part of a sample, as the chroma of a picture of odd size does. */
  constructor(
    private readonly heap: ConvertHeap,
    format: PictureFormat,
    planeIndex: number,
    size: Size,
  ) {
    const { bitDepth, chromaShiftX, chromaShiftY } = requirePlanar(format);
    const isChroma = planeIndex === 1 || planeIndex === 2;
    const extent = isChroma
      ? { width: format.width / 2 ** chromaShiftX, height: format.height / 2 ** chromaShiftY }
      : format;
    const plane = (this.plane = format.planes[planeIndex]!);
    this.planeBytes = (plane.rows - 1) * plane.strideBytes + plane.rowBytes;
    this.sourceWidth = Math.ceil(extent.width);
    this.width = Math.ceil(size.width);
    this.sumRows = bitDepth > 8 ? heap.kernels.sumWordRows : heap.kernels.sumByteRows;
    this.rowTaps = rowTaps(extent.height, size.height);
    const columns = extent.width === size.width ? undefined : columnTaps(extent.width, size.width);
    this.columnTaps = columns && { ...columns, firsts: heap.add(columns.firsts), weights: heap.add(columns.weights) };
    this.addresses = {
      source: heap.allocate(this.planeBytes),
      rowWeights: heap.add(this.rowTaps.weights),
      rowSums: heap.allocate((this.sourceWidth + (columns?.count ?? 0)) * FLOAT_BYTES),
    };
    this.row = columns ? heap.allocate(this.width * FLOAT_BYTES) : this.addresses.rowSums;
  }

  /** Takes a copy of its plane. */
  load(picture: Uint8Array): void {
    const { offsetBytes } = this.plane;
    this.heap.write(this.addresses.source, picture.subarray(offsetBytes, offsetBytes + this.planeBytes));
  }

  scaleRow(y: number): void {
    const { source, rowWeights, rowSums } = this.addresses;
    const { firsts, count, used } = this.rowTaps;
    const { strideBytes } = this.plane;
    const weights = rowWeights + y * count * Uint16Array.BYTES_PER_ELEMENT;
    this.sumRows(source + firsts[y]! * strideBytes, strideBytes, weights, used[y]!, this.sourceWidth, rowSums);
    const columns = this.columnTaps;
    if (columns)
      this.heap.kernels.sumColumns(rowSums, columns.firsts, columns.weights, columns.count, this.width, this.row);
  }
}
