import { expect, test } from 'vitest';
import { PAIR_CODEBOOKS, QUAD_CODEBOOKS } from '../../../plugins/soft/assembly/mpeg-audio/huffman-tables.js';
import { mpegAudioCodec } from '../../../plugins/soft/mpeg-audio/mpeg-audio-codec.js';
import { saved } from '../../container/writers/takes.js';
import { ffmpeg, fixture } from '../../support/fixtures.js';
import { layer1Frame, layer3Frame } from './build-mpeg-audio.js';
import {
  decodePackets,
  expectCompleteCode,
  expectDecodedAs,
  expectToSurviveDamage,
  plucks,
  readPackets,
} from './packet-checks.js';
import { seededNumbers } from './seeded.js';

const encoded = (flags) => readPackets(fixture('sound.mp2', `-i ${plucks(2)} ${flags}`));
const LAME = '-c:a libmp3lame -write_xing 0 -f mp3';
const decoded = (packets) => decodePackets(mpegAudioCodec, { packets });

function expectSameAsFfmpeg(packets, decoder) {
  const reference = ffmpeg(`-f mp3 -c:a ${decoder} -i ${saved('sound.mp3', Buffer.concat(packets))} -f f32le -`);
  expectDecodedAs(decoded(packets), reference, 1e-5);
}

test('every Huffman code is complete', () => {
  [...PAIR_CODEBOOKS, ...QUAD_CODEBOOKS].forEach(expectCompleteCode);
});

test.each([
  '-b:a 320k',
  '-ar 48000 -q:a 4',
  '-ar 32000 -ac 1',
  '-ar 22050 -joint_stereo 0',
  '-ar 16000',
  '-ar 11025',
  '-ar 8000',
])("layer 3 with %s equals ffmpeg's", async (flags) =>
  expectSameAsFfmpeg((await encoded(`${LAME} ${flags}`)).packets, 'mp3float'),
);

test.each([
  { isMpeg1: true, isMixed: false },
  { isMpeg1: true, isMixed: true },
  { isMpeg1: false, isMixed: false },
  { isMpeg1: false, isMixed: true },
])("layer 3 with intensity stereo and %o equals ffmpeg's", (options) => {
  const below = seededNumbers(2);
  expectSameAsFfmpeg(
    Array.from({ length: 20 }, (_, number) => layer3Frame(below, number, options)),
    'mp3float',
  );
});

// One for each table of allocations.
test.each(['-b:a 256k', '-b:a 112k', '-b:a 96k', '-ar 32000 -ac 1 -b:a 48k', '-ar 24000 -b:a 96k'])(
  "layer 2 with %s equals ffmpeg's",
  async (flags) => expectSameAsFfmpeg((await encoded(`-c:a mp2 ${flags}`)).packets, 'mp2float'),
);

test("layer 1 in joint stereo equals ffmpeg's", () => {
  const below = seededNumbers(3);
  expectSameAsFfmpeg(
    Array.from({ length: 20 }, () => layer1Frame(below)),
    'mp1float',
  );
});

test('free format, and several frames in a packet, change nothing', async () => {
  const { packets } = await encoded(`${LAME} -b:a 320k`);
  const free = packets.map((packet) => Uint8Array.from(packet).with(2, packet[2] & 0x0f));
  const { pcm } = decoded(packets);
  expect([decoded(free).pcm.equals(pcm), decoded([Buffer.concat(packets)]).pcm.equals(pcm)]).toEqual([true, true]);
});

test('a damaged frame keeps its length, and its share of the reservoir still serves the next', async () => {
  const { packets } = await encoded(LAME);
  const { parts, concealed } = decoded(packets.with(9, Uint8Array.from(packets[9]).fill(0xff, 6, 20)));
  const differing = decoded(packets).parts.flatMap((part, index) => (part.equals(parts[index]) ? [] : [index]));
  expect([concealed, differing, parts[9].length]).toEqual([1, [9, 10], 1152 * 8]);
});

test.each([LAME, `${LAME} -ar 16000`, '-c:a mp2'])('damage to %s neither hangs nor crashes', async (flags) => {
  expectToSurviveDamage(mpegAudioCodec, await encoded(flags));
});
