import { readFileSync } from 'node:fs';
import { UPRIGHT } from '../../../src/media/decoded-format.js';
import { planarPixelFormat, tightPlanes } from '../../../src/media/pixel-format.js';
import { ffmpeg, fixture } from '../../support/fixtures.js';

/** Smooth colour with no symmetry, so that any wrong turn or matrix shows and the choice of scaler does not. */
const PATTERN = "geq=r='255*X/W':g='255*Y/H':b='128+120*sin(7*X/W+4*Y/H)'";

/** A frame from ffmpeg, and `through`, which gives what ffmpeg itself makes of it. */
export function makeFrame({ width = 320, height = 180, pixelFormat = 'yuv420p', filter = 'null', ...facts } = {}) {
  const size = `${width}x${height}`;
  const source = `-f lavfi -i nullsrc=s=${size},format=gbrp,${PATTERN} -frames:v 1`;
  const path = fixture('frame.raw', `${source} -vf ${filter} -pix_fmt ${pixelFormat} -f rawvideo`);
  const through = (filters, output = 'rgb24', muxer = 'rawvideo') =>
    ffmpeg(`-f rawvideo -s ${size} -pix_fmt ${pixelFormat} -i ${path} -vf ${filters} -pix_fmt ${output} -f ${muxer} -`);
  return { ...frameOf(readFileSync(path), { width, height, pixelFormat, ...facts }), through };
}

export function frameOf(data, { width, height, pixelFormat, ...facts }) {
  const size = { width, height };
  const planes = tightPlanes(planarPixelFormat(pixelFormat), size);
  const usual = { kind: 'picture', sourceSize: size, pixelAspect: 1, orientation: UPRIGHT, color: {} };
  return { timeUs: 0, data, format: { ...usual, ...size, pixelFormat, planes, ...facts } };
}

/** The same picture amid junk, at odd offsets and strides, as a decoder that crops leaves it. */
export function padded(frame) {
  const data = new Uint8Array(frame.data.length * 3 + 4096).fill(0xa5).subarray(1);
  let end = 0;
  const planes = frame.format.planes.map((plane) => {
    const moved = { ...plane, offsetBytes: end + 7, strideBytes: plane.rowBytes + 13 };
    for (let row = 0; row < plane.rows; row++) {
      const from = plane.offsetBytes + row * plane.strideBytes;
      data.set(frame.data.subarray(from, from + plane.rowBytes), moved.offsetBytes + row * moved.strideBytes);
    }
    end = moved.offsetBytes + moved.rows * moved.strideBytes;
    return moved;
  });
  return { ...frame, data, format: { ...frame.format, planes } };
}

export function grayFrame(level, width = 16, height = 9) {
  return frameOf(new Uint8Array(width * height).fill(level), { width, height, pixelFormat: 'gray' });
}
