import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { flacFormat } from '../../src/container/flac/flac-format.js';
import { matroskaFormat } from '../../src/container/matroska/matroska-format.js';
import { mp3Format } from '../../src/container/mp3/mp3-format.js';
import { md5, openBytes } from '../support/extractor-checks.js';
import { fixture } from '../support/fixtures.js';
import { encoded } from './frames/streams.js';

const cover = fixture('cover.png', '-f lavfi -i testsrc=s=16x16 -frames:v 1');
const AS_STREAM = `-i ${cover} -map 0 -map 1 -c:v copy -disposition:v attached_pic`;

test.each([
  ['a.mp3', mp3Format, AS_STREAM],
  ['a.flac', flacFormat, AS_STREAM],
  ['a.mka', matroskaFormat, `-c:a flac -attach ${cover} -metadata:s:t mimetype=image/png`],
])('a mislabelled cover in %s has the type of its content', async (name, container, flags) => {
  const bytes = readFileSync(encoded(name, flags));
  bytes.write('image/jpg', bytes.indexOf('image/png'));
  const { coverArt } = await (await openBytes(container, bytes)).extractor.readMetadata();
  expect([coverArt.mime, md5(coverArt.data)]).toEqual(['image/png', md5(readFileSync(cover))]);
});
