import { describe, expect, test } from 'vitest';
import { aacCodec } from '../../../plugins/soft/aac/aac-codec.js';
import { SCALE_FACTOR_CODEBOOK, SPECTRUM_CODEBOOKS } from '../../../plugins/soft/assembly/aac/huffman-tables.js';
import { faultBeyondNoise } from '../../../scripts/conformance/substituted-noise.js';
import { saved } from '../../container/writers/takes.js';
import { AAC } from '../../support/clips.js';
import { floats, referencePcm } from '../../support/decode.js';
import { fixture } from '../../support/fixtures.js';
import { adtsFrame, blockWithPulses, FAAC_PAYLOAD, payloadOf, withFill } from './build-aac.js';
import {
  decodePackets,
  expectCompleteCode,
  expectDecodedAs,
  expectToSurviveDamage,
  plucks,
  readPackets,
} from './packet-checks.js';
import { seededNumbers } from './seeded.js';

const encoded = (flags, channelCount = 2) => readPackets(fixture('sound.aac', `-i ${plucks(channelCount)} ${flags}`));
const decoded = (packets, format = {}) => decodePackets(aacCodec, { format, packets });
const byFfmpeg = (packets) => referencePcm(saved('sound.aac', Buffer.concat(packets)));

function expectSameAsFfmpeg(packets) {
  const result = decoded(packets);
  expectDecodedAs(result, byFfmpeg(packets), 1e-5);
  return result.format;
}

test('every Huffman code is complete', () => {
  [SCALE_FACTOR_CODEBOOK, ...SPECTRUM_CODEBOOKS].forEach(expectCompleteCode);
});

// One rate for each set of bands. The low bit rates bring intensity stereo.
test.each([
  '-ar 96000',
  '-ar 64000',
  '-ar 48000 -b:a 400k',
  '-b:a 32k',
  '-ar 32000 -aac_ms 1',
  '-ar 22050 -b:a 24k',
  '-ar 16000',
  '-ar 8000',
])("stereo with %s equals ffmpeg's", async (flags) => {
  expectSameAsFfmpeg((await encoded(`${AAC} ${flags}`)).packets);
});

test.each([
  [1, '', undefined],
  [3, '-af channelmap=channel_layout=3.0', 0x7],
  [4, '', 0x107],
  [6, '', 0x3f],
  [8, '', 0x63f],
  [4, '-af channelmap=channel_layout=quad', 0x33],
])("%i channels %s equal ffmpeg's, in its order", async (channelCount, flags, channelMask) => {
  const format = expectSameAsFfmpeg((await encoded(`${AAC} -t 0.2 ${flags}`, channelCount)).packets);
  expect(format).toEqual({ kind: 'pcm', sampleRate: 44_100, channelCount, channelMask });
});

test("pulses, TNS and changing window shapes equal ffmpeg's", () => {
  const below = seededNumbers(4);
  expectSameAsFfmpeg(Array.from({ length: 30 }, () => adtsFrame([blockWithPulses(below)])));
});

test('raw blocks, checksums, several blocks in a frame and a wrong label change nothing', async () => {
  const { packets } = await encoded(AAC);
  const [like] = packets;
  const blocks = packets.slice(0, 4).map(payloadOf);
  const forms = [
    decoded(blocks, { codecConfig: Uint8Array.of(0x12, 0x10) }),
    decoded(blocks, { codecConfig: Uint8Array.of(0x12, 0x08) }),
    decoded(blocks.map((block) => adtsFrame([block], { like, hasCrc: true }))),
    decoded([adtsFrame(blocks, { like })]),
    decoded([adtsFrame(blocks, { like, hasCrc: true })]),
  ];
  const expected = decoded(packets.slice(0, 4)).pcm;
  expect(forms.map(({ pcm }) => pcm.equals(expected))).toEqual(forms.map(() => true));
});

test('the block that FAAC signs gives no sound', async () => {
  const { packets } = await encoded(AAC);
  const { pcm } = decoded(packets.with(0, withFill(packets[0], FAAC_PAYLOAD)));
  expect(pcm.equals(decoded(packets).pcm.subarray(1024 * 8))).toBe(true);
});

test.each([
  ['0a10', 'only AAC-LC'],
  ['2b920800', 'HE-AAC'],
  ['139056e5a0', 'HE-AAC'],
  ['1214', '960'],
  ['1268', 'configuration 13'],
  ['120005040002000000', 'coupling'],
])('the configuration %s is left to another component: %s', (hex, cause) => {
  expect(() => aacCodec({ codecConfig: Buffer.from(hex, 'hex') })).toThrow(
    expect.objectContaining({ kind: 'unsupported', message: expect.stringContaining(cause) }),
  );
});

describe('substituted noise', () => {
  const noisy = () => encoded('-c:a aac -b:a 48k -cutoff 16000');

  test("has the energy of ffmpeg's, with all else equal, by a check that notices faults", async () => {
    const { packets } = await noisy();
    // From the second frame on, the second time round differs only in its noise.
    const twice = floats(byFfmpeg([...packets, ...packets]));
    const ours = floats(decoded(packets).pcm).subarray(2048);
    const [theirs, redrawn] = [2048, twice.length / 2 + 2048].map((start) =>
      twice.subarray(start, start + ours.length),
    );
    const sound = (all) => ({
      channels: 2,
      rate: 44_100,
      samples: (start, count) => all.subarray(start, start + count),
    });
    const fault = (samples) => faultBeyondNoise(sound(samples), sound(theirs), sound(redrawn), ours.length / 2);
    expect(fault(ours)).toBeUndefined();
    expect(fault(ours.map((sample, index) => sample + (sample - theirs[index]) / 2))).toMatch(/its noise/);
    expect(fault(ours.map((sample, index) => (sample + theirs[index]) / 2))).toMatch(/its noise/);
    expect(fault(ours.with(9000, ours[9000] + 0.002))).toMatch(/more than noise/);
  });

  test('is the same wherever decoding begins', async () => {
    const { packets } = await noisy();
    const [whole, tail] = [decoded(packets).parts.slice(10), decoded(packets.slice(9)).parts.slice(1)];
    expect(Buffer.concat(tail).equals(Buffer.concat(whole))).toBe(true);
  });
});

test.each([2, 6])('damage to %i channels neither hangs nor crashes', async (channelCount) => {
  const { packets } = await encoded('-c:a aac -t 0.2', channelCount);
  const codecConfig = Uint8Array.of(0x12, channelCount << 3);
  expectToSurviveDamage(aacCodec, { format: { codecConfig }, packets: packets.map(payloadOf) }, 200);
});
