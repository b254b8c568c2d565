import type { ByteReader } from '../../foundation/byte-reader.js';
import { nearestOrientation } from '../../media/decoded-format.js';
import type { VideoFormat } from '../../media/media-format.js';
import type { Box } from './boxes.js';

const TRACK_ENABLED = 1;
/** Sizes that differ by less come from cropping or rounding, not from pixels that are not square. */
const MIN_STRETCH = 0.01;

/** The part of a display matrix that turns and scales: (x, y) goes to (ax + cy, bx + dy). */
type Matrix = readonly [a: number, b: number, c: number, d: number];

export interface MovieHeader {
  readonly timescale: number;
  readonly matrix: Matrix;
}

export interface TrackHeader {
  readonly id: number;
  readonly enabled: boolean;
  /** The track's own, and then the movie's. */
  readonly matrix: Matrix;
  /** Width over height before the matrix applies. */
  readonly displayAspect: number;
}

/** From mvhd or mdhd, which begin alike. */
export function readTimescale(header: Box): number {
  const { reader, version } = header.full();
  reader.skip(version === 1 ? 16 : 8);
  return reader.u32();
}

/** Three letters of five bits each. QuickTime's own numbers, which spell nothing, give undefined. */
export function readLanguage(mdhd: Box): string | undefined {
  const { reader, version } = mdhd.full();
  reader.skip(version === 1 ? 28 : 16);
  const packed = reader.u16();
  const code = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((packed >> shift) & 0x1f)));
  return /^[a-z]{3}$/.test(code) && code !== 'und' ? code : undefined;
}

export function readMovieHeader(mvhd: Box): MovieHeader {
  const { reader, version } = mvhd.full();
  reader.skip(version === 1 ? 44 : 32);
  return { timescale: readTimescale(mvhd), matrix: readMatrix(reader) };
}

export function readTrackHeader(tkhd: Box, movie: MovieHeader): TrackHeader {
  const { reader, version, flags } = tkhd.full();
  reader.skip(version === 1 ? 16 : 8);
  const id = reader.u32();
  reader.skip(version === 1 ? 28 : 24);
  const [a, b, c, d] = readMatrix(reader);
  const [e, f, g, h] = movie.matrix;
  return {
    id,
    enabled: (flags & TRACK_ENABLED) !== 0,
    matrix: [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h],
    displayAspect: reader.u32() / reader.u32(),
  };
}

/** Adds how the track header says to show a picture. */
export function withDisplay(format: VideoFormat, { matrix: [a, b, c, d], displayAspect }: TrackHeader): VideoFormat {
  // (c, d) is where "down" goes, which mirroring left to right does not change.
  const clockwiseDegrees = (Math.atan2(-c, d) * 180) / Math.PI;
  const stretch = [Math.hypot(a, b) / Math.hypot(c, d), displayAspect / (format.width / format.height)].find(
    (aspect) => aspect > 0 && aspect < Infinity && Math.abs(aspect - 1) > MIN_STRETCH,
  );
  return {
    ...format,
    orientation: nearestOrientation(clockwiseDegrees, a * d - b * c < 0),
    pixelAspect: format.pixelAspect ?? stretch,
  };
}

/** One that would flatten the picture, as all zeros would, counts as none. */
function readMatrix(reader: ByteReader): Matrix {
  const [a = 0, b = 0, , c = 0, d = 0] = Array.from({ length: 9 }, () => reader.i32());
  return a * d === b * c ? [1, 0, 0, 1] : [a, b, c, d];
}
