import type { PictureFormat, PlaneLayout } from '../../../media/decoded-format.js';
import type { Size } from '../../../media/media-format.js';
import { requirePlanar } from '../planes.js';

/** Row weights sum to this. It leaves room for two weighted 8-bit samples in one 32-bit word. */
const ROW_WEIGHT_SUM = 256;
const COLUMN_WEIGHT_SUM = 65536;
const EVEN_BYTES = 0x00ff00ff;

/** For each output sample: its first source sample, and the weights of that and the following ones. */
interface Taps {
  readonly first: Int32Array;
  /** The weights of sample `i` lie from `weightsStart[i]` to `weightsStart[i + 1]`. */
  readonly weightsStart: Int32Array;
  readonly weights: Int32Array;
}

/** Scales one plane: by area average when shrinking, and linearly when enlarging. Its buffers are made once. */
export class PlaneScaler {
  private readonly samples: Float32Array;
  private readonly plane: PlaneLayout;
  private readonly bytesPerSample: number;
  private readonly width: number;
  private readonly columnTaps: Taps;
  private readonly rowTaps: Taps;
  /** The source rows of one output row, weighted and summed. */
  private readonly rowSums: Int32Array;
  /** The same while being summed, two samples to a word. */
  private readonly pairSums: Int32Array;

  constructor(
    format: PictureFormat,
    planeIndex: number,
    private readonly size: Size,
  ) {
    const { bitDepth, chromaShiftX, chromaShiftY } = requirePlanar(format);
    const isChroma = planeIndex === 1 || planeIndex === 2;
    // With an odd size, the picture covers only a part of the last chroma sample.
    const extent = isChroma
      ? { width: format.width / 2 ** chromaShiftX, height: format.height / 2 ** chromaShiftY }
      : format;
    this.plane = format.planes[planeIndex]!;
    this.bytesPerSample = Math.ceil(bitDepth / 8);
    this.width = this.plane.rowBytes / this.bytesPerSample;
    this.samples = new Float32Array(size.width * size.height);
    this.columnTaps = makeTaps(extent.width, size.width, COLUMN_WEIGHT_SUM);
    this.rowTaps = makeTaps(extent.height, size.height, ROW_WEIGHT_SUM);
    this.rowSums = new Int32Array(this.width);
    this.pairSums = new Int32Array(2 * (this.width >> 2));
  }

  /** Row by row, on the source's scale of values. Valid until the next call. */
  scale(picture: Uint8Array): Float32Array {
    const data = new DataView(picture.buffer, picture.byteOffset, picture.byteLength);
    const { size, plane } = this;
    const isSameSize = size.width === this.width && size.height === plane.rows;
    for (let row = 0; row < size.height; row++) {
      if (isSameSize) {
        this.copyRow(data, row);
      } else {
        this.sumRows(data, row, this.bytesPerSample === 1 ? this.sumRowsInPairs(data, row) : 0);
        this.sumColumns(row);
      }
    }
    return this.samples;
  }

  private copyRow(data: DataView, row: number): void {
    const { samples, width, plane } = this;
    const from = plane.offsetBytes + row * plane.strideBytes;
    const to = row * width;
    if (this.bytesPerSample === 1) for (let x = 0; x < width; x++) samples[to + x] = data.getUint8(from + x);
    else for (let x = 0; x < width; x++) samples[to + x] = data.getUint16(from + 2 * x, true);
  }

  /** Sums 8-bit samples, four at each read. Gives how many it did. */
  private sumRowsInPairs(data: DataView, row: number): number {
    const { pairSums, rowSums, plane } = this;
    const { first, weightsStart, weights } = this.rowTaps;
    const pairs = pairSums.length;
    pairSums.fill(0);
    let from = plane.offsetBytes + first[row]! * plane.strideBytes;
    for (let tap = weightsStart[row]!; tap < weightsStart[row + 1]!; tap++, from += plane.strideBytes) {
      const weight = weights[tap]!;
      for (let pair = 0; pair < pairs; pair += 2) {
        const word = data.getInt32(from + 2 * pair, true);
        pairSums[pair]! += Math.imul(word & EVEN_BYTES, weight);
        pairSums[pair + 1]! += Math.imul((word >> 8) & EVEN_BYTES, weight);
      }
    }
    for (let pair = 0, x = 0; pair < pairs; pair += 2, x += 4) {
      rowSums[x] = pairSums[pair]! & 0xffff;
      rowSums[x + 1] = pairSums[pair + 1]! & 0xffff;
      rowSums[x + 2] = pairSums[pair]! >>> 16;
      rowSums[x + 3] = pairSums[pair + 1]! >>> 16;
    }
    return 2 * pairs;
  }

  private sumRows(data: DataView, row: number, firstX: number): void {
    const { rowSums, width, plane } = this;
    const { first, weightsStart, weights } = this.rowTaps;
    rowSums.fill(0, firstX);
    let from = plane.offsetBytes + first[row]! * plane.strideBytes;
    for (let tap = weightsStart[row]!; tap < weightsStart[row + 1]!; tap++, from += plane.strideBytes) {
      const weight = weights[tap]!;
      if (this.bytesPerSample === 1)
        for (let x = firstX; x < width; x++) rowSums[x]! += data.getUint8(from + x) * weight;
      else for (let x = firstX; x < width; x++) rowSums[x]! += data.getUint16(from + 2 * x, true) * weight;
    }
  }

  private sumColumns(row: number): void {
    const { rowSums, samples } = this;
    const { width } = this.size;
    const { first, weightsStart, weights } = this.columnTaps;
    for (let x = 0, tap = 0; x < width; x++) {
      let sum = 0;
      for (let from = first[x]!, end = weightsStart[x + 1]!; tap < end; tap++) sum += rowSums[from++]! * weights[tap]!;
      samples[row * width + x] = sum / (ROW_WEIGHT_SUM * COLUMN_WEIGHT_SUM);
    }
  }
}

/** Averages over a window around each output sample. A window one source sample wide is linear interpolation. */
function makeTaps(extent: number, count: number, weightSum: number): Taps {
  const step = extent / count;
  const halfWindow = Math.max(step, 1) / 2;
  const first = new Int32Array(count);
  const weightsStart = new Int32Array(count + 1);
  const weights: number[] = [];
  for (let index = 0; index < count; index++) {
    const start = Math.max((index + 0.5) * step - halfWindow, 0);
    const end = Math.min((index + 0.5) * step + halfWindow, extent);
    first[index] = Math.floor(start);
    // Rounding the running total makes the weights sum exactly.
    for (let source = first[index]!, given = 0; given < weightSum; source++) {
      const total = Math.round(((Math.min(source + 1, end) - start) / (end - start)) * weightSum);
      weights.push(total - given);
      given = total;
    }
    weightsStart[index + 1] = weights.length;
  }
  return { first, weightsStart, weights: Int32Array.from(weights) };
}
