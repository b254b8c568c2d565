import { expect, test } from 'vitest';
import { vorbisCodec } from '../../../plugins/soft/vorbis/vorbis-codec.js';
import { joinXiphLaced, splitXiphLaced } from '../../../src/media/codec-config/xiph-lacing.js';
import { saved } from '../../container/writers/takes.js';
import { decode } from '../../support/decode.js';
import { md5 } from '../../support/extractor-checks.js';
import { ffmpeg, fixture } from '../../support/fixtures.js';
import { codebook, lattice, listedCodebook, oggOfRandomPackets, vorbisHeaders } from './build-vorbis.js';
import { decodePackets, expectDecodedAs, expectToSurviveDamage, plucks, readPackets } from './packet-checks.js';

const ogg = (channelCount, flags = '-c:a libvorbis') => fixture('sound.ogg', `-i ${plucks(channelCount)} ${flags}`);

/** The codec alone cuts no padding. */
async function expectSameAsFfmpeg(path) {
  const { pcm, concealed } = decodePackets(vorbisCodec, await readPackets(path));
  // ffmpeg's SIMD code uncouples a magnitude of 0 with the wrong sign. Its plain code follows the specification.
  const reference = ffmpeg(`-cpuflags 0 -i ${path} -f f32le -`);
  expectDecodedAs({ pcm: pcm.subarray(0, reference.length), concealed }, reference, 1e-4);
}

test.each([1, 3, 5, 6, 7, 8])("%i channels equal ffmpeg's, in its order", (channelCount) =>
  expectSameAsFfmpeg(ogg(channelCount)),
);

test.each(['libvorbis -q:a 10', 'libvorbis -q:a -1', 'libvorbis -ar 8000', 'vorbis -strict -2'])(
  "what %s makes equals ffmpeg's",
  (flags) => expectSameAsFfmpeg(ogg(2, `-c:a ${flags}`)),
);

test.each([
  [8, 0],
  [7, 1],
  [8, 2],
])("floor 0 of order %i with residue %i equals ffmpeg's", (order, residueType) =>
  expectSameAsFfmpeg(saved('built.ogg', oggOfRandomPackets({ order, residueType }))),
);

test.each([
  [64, 256],
  [1024, 8192],
  [2048, 4096],
])("blocks of %i and %i equal ffmpeg's", (...blockFrames) =>
  expectSameAsFfmpeg(saved('built.ogg', oggOfRandomPackets({ order: 8, residueType: 1, blockFrames }))),
);

test("codes of every length up to 32 bits equal ffmpeg's", () => {
  const lengths = Array.from({ length: 33 }, (_, index) => Math.min(32, index + 1));
  const book = listedCodebook(
    1,
    lengths,
    lattice(
      [-3, -1],
      [1, -2],
      0,
      lengths.map((_, index) => index % 13),
    ),
  );
  const options = { order: 8, residueType: 1, extraBooks: [book], hasRunsOfOnes: true };
  return expectSameAsFfmpeg(saved('built.ogg', oggOfRandomPackets(options)));
});

test('a codebook with more codes than fit is refused', () => {
  const codecConfig = joinXiphLaced(
    vorbisHeaders({ order: 8, residueType: 0, extraBooks: [listedCodebook(1, [1, 1, 20])] }),
  );
  expect(() => vorbisCodec({ codecConfig })).toThrow('more codes than fit');
});

test('a seek gives the samples of playing through', async () => {
  const [whole, tail] = await Promise.all([
    decode(ogg(2), '--soft-only'),
    decode(ogg(2), '--soft-only', '--start', '0.5'),
  ]);
  expect(md5(tail.pcm)).toBe(md5(whole.pcm.subarray(22_050 * 8)));
});

test('headers that come again among the packets are passed over', async () => {
  const track = await readPackets(ogg(2));
  const headers = splitXiphLaced(track.format.codecConfig, 'its headers');
  const { pcm, concealed } = decodePackets(vorbisCodec, {
    ...track,
    packets: track.packets.toSpliced(9, 0, ...headers),
  });
  expect([concealed, md5(pcm)]).toEqual([0, md5(decodePackets(vorbisCodec, track).pcm)]);
});

test('a damaged packet touches only the two blocks of output that it overlaps', async () => {
  const track = await readPackets(ogg(2));
  const whole = decodePackets(vorbisCodec, track).parts;
  const index = whole.findIndex((part, at) => part.length === 1024 * 8 && whole[at + 1].length === part.length);
  const { parts, concealed } = decodePackets(vorbisCodec, {
    ...track,
    packets: track.packets.with(index, Buffer.of(255)),
  });
  expect([concealed, parts.map(({ length }) => length)]).toEqual([1, whole.map(({ length }) => length)]);
  expect(parts.flatMap((part, at) => (part.equals(whole[at]) ? [] : at))).toEqual([index, index + 1]);
});

test.each([
  ['entries', codebook(1, 23)],
  ['values', codebook(60_000, 16, lattice([1, 0], [1, 0], 0, [0]))],
])('a few bytes that declare millions of %s are refused', (what, book) => {
  const codecConfig = joinXiphLaced(vorbisHeaders({ order: 8, residueType: 0, extraBooks: [book] }));
  expect(() => vorbisCodec({ codecConfig })).toThrow(new RegExp(`more than \\d+ ${what}`));
});

test('it survives damage', async () => {
  expectToSurviveDamage(vorbisCodec, await readPackets(ogg(2)), 40);
  const built = saved('built.ogg', oggOfRandomPackets({ order: 8, residueType: 0 }));
  expectToSurviveDamage(vorbisCodec, await readPackets(built), 600);
});
