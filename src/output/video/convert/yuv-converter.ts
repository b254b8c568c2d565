import { MediaError } from '../../../foundation/errors.js';
import type { PictureFormat, PlaneLayout } from '../../../media/decoded-format.js';
import { requirePlanar, visibleBytes } from '../planes.js';
import { sampleScale } from './color-matrix.js';
import { newConvertHeap } from './kernels.js';
import { PlaneScaler } from './plane-scaler.js';

type PlaneWriter = (data: Uint8Array, output: Buffer) => void;

const ALPHA_PLANE = 3;

/** Converts YUV or gray pictures to another size, subsampling, depth and range. The colour matrix stays as it is. */
export class YuvConverter {
  private readonly writers: PlaneWriter[];

  /** The planes of `to` have no padding. */
  constructor(from: PictureFormat, to: PictureFormat) {
    if (requirePlanar(from).model === 'gbr') {
      throw new MediaError('unsupported', `the video output needs YUV pictures, not ${from.pixelFormat}`);
    }
    this.writers = to.planes.map((_, index) => planeWriter(from, to, index));
  }

  convert(data: Uint8Array, output: Buffer): void {
    for (const write of this.writers) write(data, output);
  }
}

function planeWriter(from: PictureFormat, to: PictureFormat, index: number): PlaneWriter {
  const source = from.planes[index];
  const target = to.planes[index]!;
  const [sourceScale, targetScale] = [sampleScale(from, index), sampleScale(to, index)];
  const { bitDepth } = requirePlanar(to);
  const bytesPerSample = Math.ceil(bitDepth / 8);
  const maxCode = 2 ** bitDepth - 1;
  if (!source) {
    const sample = Buffer.alloc(bytesPerSample);
    sample.writeUIntLE(index === ALPHA_PLANE ? maxCode : targetScale.zero, 0, bytesPerSample);
    return (_, output) =>
      void output.fill(sample, target.offsetBytes, target.offsetBytes + target.rowBytes * target.rows);
  }
  const gain = targetScale.span / sourceScale.span;
  if (gain === 1 && source.rowBytes === target.rowBytes && source.rows === target.rows) {
    return (data, output) => copyPlane(data, source, output, target.offsetBytes);
  }
  const heap = newConvertHeap();
  const width = target.rowBytes / bytesPerSample;
  const scaler = new PlaneScaler(heap, from, index, { width, height: target.rows });
  const samples = heap.floats(scaler.row, width);
  const offset = targetScale.zero - sourceScale.zero * gain;
  return (data, output) => {
    scaler.load(data);
    for (let y = 0, at = target.offsetBytes; y < target.rows; y++) {
      scaler.scaleRow(y);
      for (let x = 0; x < width; x++) {
        const code = Math.min(Math.max(Math.round(samples[x]! * gain + offset), 0), maxCode);
        output[at++] = code;
        if (bytesPerSample > 1) output[at++] = code >> 8;
      }
    }
  };
}

function copyPlane(data: Uint8Array, plane: PlaneLayout, output: Uint8Array, offsetBytes: number): void {
  for (const bytes of visibleBytes(data, plane)) {
    output.set(bytes, offsetBytes);
    offsetBytes += bytes.length;
  }
}
