import { MediaError } from '../../foundation/errors.js';
import type { PictureFormat, PlaneLayout } from '../../media/decoded-format.js';
import { planarPixelFormat, type PlanarPixelFormat } from '../../media/pixel-format.js';

/** The visible bytes of a plane, in order: all at once where there is no padding, else row by row. */
export function* visibleBytes(data: Uint8Array, plane: PlaneLayout): Generator<Uint8Array> {
  const { offsetBytes, strideBytes, rowBytes, rows } = plane;
  if (strideBytes === rowBytes) {
    yield data.subarray(offsetBytes, offsetBytes + rowBytes * rows);
    return;
  }
  for (let row = 0, start = offsetBytes; row < rows; row++, start += strideBytes) {
    yield data.subarray(start, start + rowBytes);
  }
}

export function requirePlanar({ pixelFormat }: PictureFormat): PlanarPixelFormat {
  const planar = planarPixelFormat(pixelFormat);
  if (!planar) throw new MediaError('unsupported', `the video output cannot take pictures in ${pixelFormat}`);
  return planar;
}
