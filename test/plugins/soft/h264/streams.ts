import { readFileSync } from 'node:fs';
import { H264Decoder } from '../../../../plugins/soft/h264/h264-decoder.js';
import { describePicture } from '../../../../plugins/soft/h264/picture-format.js';
import { splitNalUnits } from '../../../../src/media/codec-config/nal-syntax.js';
import { saved } from '../../../container/writers/takes.js';
import { md5 } from '../../../support/extractor-checks.js';
import { ffmpeg, fixture, passthrough } from '../../../support/fixtures.js';

/** Fine detail that turns, under noise and a fade, so that an encoder has a use for every tool. */
const source = (size = '120x88') =>
  fixture(
    'source.y4m',
    `-f lavfi -i testsrc2=s=480x352:d=1,rotate=t/2,scale=${size},noise=alls=9:allf=t,fade=out:12:20,setsar=1`,
  );

export const x264 = (name, settings, { frames = 24, size, flags = '' } = {}) =>
  fixture(
    name,
    `-i ${source(size)} -frames:v ${frames} -c:v libx264 -threads 1 ${flags} -x264-params aud=1:${settings}`,
  );

export const annexB = (units) => Buffer.concat(units.flatMap((unit) => [Buffer.of(0, 0, 0, 1), unit]));

/** Of a raw stream that has access unit delimiters. */
export function accessUnitsOf(path) {
  const groups = [];
  for (const unit of splitNalUnits(readFileSync(path))) {
    if ((unit[0] & 31) === 9) groups.push([]);
    groups.at(-1).push(unit);
  }
  return groups.map(annexB);
}

/** Strictly by the standard: ffmpeg otherwise guesses how far pictures are reordered, and rounds the left crop. */
export function referenceHashes(accessUnits) {
  const input = `-xerror -threads 1 -strict strict -flags unaligned -i ${saved('stream.h264', Buffer.concat(accessUnits))}`;
  return ffmpeg(`${input} -noautoscale ${passthrough()} -f framemd5 -`)
    .toString()
    .match(/\w{32}$/gm);
}

function inspect(decoded) {
  const { data, format } = describePicture(decoded, { width: 0, height: 0 });
  const samples = Buffer.concat(
    format.planes.flatMap(({ offsetBytes, strideBytes, rowBytes, rows }) =>
      Array.from({ length: rows }, (_, y) => data.subarray(offsetBytes + y * strideBytes).subarray(0, rowBytes)),
    ),
  );
  return { ...decoded, format, samples, hash: md5(samples) };
}

/** Each access unit has its index for a time. `damaged` lists those in which the decoder found a fault. */
export function decodeAll(accessUnits, decoder = new H264Decoder(undefined)) {
  const [pictures, damaged] = [[], []];
  for (const [index, accessUnit] of accessUnits.entries()) {
    pictures.push(...decoder.decode(accessUnit, index).map(inspect));
    if (decoder.damage) damaged.push(index);
  }
  pictures.push(...decoder.drain().map(inspect));
  return { pictures, damaged, hashes: pictures.map(({ hash }) => hash) };
}
