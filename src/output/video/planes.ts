import { MediaError } from '../../foundation/errors.js';
import type { PictureFormat } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import { planarPixelFormat, type PlanarPixelFormat } from '../../media/pixel-format.js';
import type { VideoFrame } from '../../media/surface.js';

/** The visible bytes of a frame, plane after plane. */
export function visibleBytes({ format, data }: VideoFrame): Uint8Array[] {
  return format.planes.flatMap(({ offsetBytes, strideBytes, rowBytes, rows }) =>
    strideBytes === rowBytes
      ? data.subarray(offsetBytes, offsetBytes + rowBytes * rows)
      : Array.from({ length: rows }, (_, row) => data.subarray(offsetBytes + row * strideBytes).subarray(0, rowBytes)),
  );
}

export function requirePlanar({ pixelFormat }: PictureFormat): PlanarPixelFormat {
  const planar = planarPixelFormat(pixelFormat);
  if (!planar || planar.model === 'gbr')
    throw new MediaError('unsupported', `this output cannot take ${pixelFormat} pictures`);
  return planar;
}

/** Fills `target` with one plane at another size, by area average, on an 8-bit scale. A missing plane is neutral chroma. */
export function scalePlane({ format, data }: VideoFrame, planeIndex: number, size: Size, target: Float32Array): void {
  const { bitDepth } = requirePlanar(format);
  const plane = format.planes[planeIndex];
  if (!plane) {
    target.fill(128);
    return;
  }
  const sampleBytes = bitDepth > 8 ? 2 : 1;
  const samples = bitDepth > 8 ? new Uint16Array(data.buffer, data.byteOffset, data.length >> 1) : data;
  const [offset, stride, columns] = [
    plane.offsetBytes / sampleBytes,
    plane.strideBytes / sampleBytes,
    plane.rowBytes / sampleBytes,
  ];
  const depthScale = 2 ** (8 - bitDepth);
  for (let y = 0, at = 0; y < size.height; y++) {
    const top = Math.floor((y * plane.rows) / size.height);
    const bottom = Math.max(top + 1, Math.floor(((y + 1) * plane.rows) / size.height));
    for (let x = 0; x < size.width; x++) {
      const left = Math.floor((x * columns) / size.width);
      const right = Math.max(left + 1, Math.floor(((x + 1) * columns) / size.width));
      let sum = 0;
      for (let row = top; row < bottom; row++)
        for (let column = left; column < right; column++) sum += samples[offset + row * stride + column]!;
      target[at++] = (sum * depthScale) / ((bottom - top) * (right - left));
    }
  }
}
