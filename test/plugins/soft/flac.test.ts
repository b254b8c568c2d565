import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { flacCodec } from '../../../plugins/soft/flac/flac-codec.js';
import { flacEncoder } from '../../../plugins/soft/flac/flac-encoder.js';
import { parseFlacFrameHeader, writeFlacFrameHeader } from '../../../src/media/codec-config/flac.js';
import { Mime } from '../../../src/media/mime.js';
import { record, repairBytes, saved } from '../../container/writers/takes.js';
import { decode, floats, referencePcm } from '../../support/decode.js';
import { md5 } from '../../support/extractor-checks.js';
import { ffmpeg, ffprobe, fixture } from '../../support/fixtures.js';
import { flacFormat, stereoFrames } from './build-flac.js';
import { decodePackets, expectToSurviveDamage, plucks, readPackets } from './packet-checks.js';
import { seededNumbers } from './seeded.js';

const flac = (channelCount, flags) => fixture('sound.flac', `-i ${plucks(channelCount)} ${flags}`);

describe('the decoder', () => {
  test.each([
    [1, '-sample_fmt s16 -compression_level 0'],
    [2, '-sample_fmt s16 -ch_mode left_side'],
    [2, '-sample_fmt s16 -ch_mode right_side -min_prediction_order 9 -max_prediction_order 12'],
    [2, '-sample_fmt s16 -ch_mode mid_side -min_prediction_order 32 -max_prediction_order 32'],
    [2, '-sample_fmt s32 -af aformat=s16 -frame_size 16'],
    [8, '-sample_fmt s32'],
  ])('equals ffmpeg on %i channels with %s', async (channelCount, flags) => {
    const path = flac(channelCount, flags);
    expect(md5(decodePackets(flacCodec, await readPackets(path)).pcm)).toBe(md5(referencePcm(path)));
  });

  // Few versions of ffmpeg make or read these depths, so the frames are spelt out bit by bit.
  test.each([4, 12, 17, 31, 32])('gives back extreme samples of %i bits in each stereo coding', (depth) => {
    const below = seededNumbers(depth);
    const limit = 2 ** (depth - 1);
    const ramp = (from, step) => Array.from({ length: 20 }, (_, index) => from + step * (index % 4) + step * below(2));
    const [high, low] = [ramp(limit - 1, -1), ramp(-limit, 1)];
    // A float shows the lowest bit only of a small sample, so each side is also paired with such a one.
    for (const [left, right] of [
      [high, low],
      [high, ramp(-1, -1)],
      [ramp(1, 0.5).map(Math.floor), low],
    ]) {
      const expected = Float32Array.from(left.flatMap((value, index) => [value / limit, right[index] / limit]));
      for (const frame of stereoFrames(left, right, depth)) {
        const { pcm } = decodePackets(flacCodec, { format: flacFormat(depth), packets: [frame] });
        expect(floats(pcm)).toEqual(expected);
      }
    }
  });

  test('makes a damaged frame silent, says so, and plays the others as they are', async () => {
    const path = flac(2, '-sample_fmt s16 -ch_mode left_side');
    const { packets } = await readPackets(path);
    const bytes = readFileSync(path);
    bytes[bytes.indexOf(packets[2]) + 500] ^= 1;
    const { pcm, stderr } = await decode(saved('damaged.flac', bytes), '--soft-only');
    const blockBytes = parseFlacFrameHeader(packets[0]).blockFrames * 8;
    expect(md5(pcm)).toBe(md5(referencePcm(path).fill(0, 2 * blockBytes, 3 * blockBytes)));
    expect(stderr).toContain('damaged');
  });

  test('survives damage', async () => {
    expectToSurviveDamage(flacCodec, await readPackets(flac(2, '-sample_fmt s32 -frame_size 256')), 200);
  });
});

describe('the encoder and the writer', () => {
  function encodeTrack(source) {
    const { sample_rate: rate, channels: channelCount } = ffprobe(source, '-show_streams').streams[0];
    const encoder = flacEncoder({ kind: 'audio', mime: Mime.FLAC, sampleRate: Number(rate), channelCount });
    const input = floats(referencePcm(source));
    const cut = 1001 * channelCount;
    const packets = [...encoder.encode(input.subarray(0, cut), false), ...encoder.encode(input.subarray(cut), true)];
    const samples = packets.map(({ data, frameCount }, index) => {
      const timeUs = Math.round((index * packets[0].frameCount * 1e6) / rate);
      return { data, isSync: true, timeUs, decodeTimeUs: timeUs, durationUs: Math.round((frameCount * 1e6) / rate) };
    });
    return { format: encoder.format, samples };
  }
  const integers = (path) => ffmpeg(`-err_detect crccheck+explode -xerror -i ${path} -f s16le -`);
  const source = (input) => fixture('source.wav', `${input} -c:a pcm_s16le`);

  function expectToHold(bytes, pcm, channelCount) {
    expect(md5(integers(saved('take.flac', bytes)))).toBe(md5(pcm));
    expect([bytes.readUInt32BE(22), bytes.toString('hex', 26, 42)]).toEqual([pcm.length / 2 / channelCount, md5(pcm)]);
  }

  test.each([
    ['stereo', () => `-i ${plucks(2)}`],
    ['six channels', () => `-i ${plucks(6)}`],
    ['an odd, low rate', () => `-i ${plucks(1, 11_025, 2)}`],
    ['a pure tone', () => '-f lavfi -i sine=d=1 -ac 2'],
    ['eight significant bits', () => `-i ${plucks(2)} -af aformat=u8`],
    ['full-scale noise', () => `-f lavfi -i aevalsrc='2*random(0)-1|1-2*gt(random(0),0.5)':d=0.3`],
    ['silence, and a last block of one frame', () => '-f lavfi -i anullsrc -af atrim=end_sample=4097'],
  ])('%s: ffmpeg gets it back exactly, from at most 3% more than its own size', async (_, input) => {
    const path = source(input());
    const track = encodeTrack(path);
    const { bytes } = await record('.flac', [track]);
    expectToHold(bytes, integers(path), track.format.channelCount);
    const theirs = readFileSync(fixture('theirs.flac', `-i ${path} -metadata_header_padding 0 -fflags +bitexact`));
    expect(bytes.length).toBeLessThan(theirs.length * 1.03);
  });

  test('a later part of a split take is a whole file of its own', async () => {
    const path = source(`-i ${plucks(2)}`);
    const { format, samples } = encodeTrack(path);
    const { bytes } = await record('.flac', [{ format, samples: samples.slice(2) }]);
    expectToHold(bytes, integers(path).subarray(2 * 4096 * 4), 2);
    expect(parseFlacFrameHeader(bytes, 42).number).toBe(0);
  });

  test('repair leaves out a damaged frame and a cut one, and states totals and MD5', async () => {
    const path = source(`-i ${plucks(2)}`);
    const track = encodeTrack(path);
    const { bytes } = await record('.flac', [track]);
    expect(await repairBytes(bytes, '.flac')).toBeUndefined();
    const startOf = (index) => bytes.indexOf(track.samples[index].data);
    bytes[startOf(1) + 100] ^= 1;
    const repaired = await repairBytes(bytes.subarray(0, startOf(4) + 100), '.flac');
    const blocks = (from, to) => integers(path).subarray(from * 4096 * 4, to * 4096 * 4);
    expectToHold(repaired.bytes, Buffer.concat([blocks(0, 1), blocks(2, 4)]), 2);
    expect(repaired).toMatchObject({ hasLoss: true, tracks: [{ packetCount: 3 }] });
  });

  test('frame numbers of every length are read back', () => {
    const data = new Uint8Array(16);
    for (const number of [0, 7, 11, 16, 21, 26, 31].flatMap((bits) => [2 ** bits - 1, 2 ** bits]).concat(2 ** 36 - 1)) {
      const header = {
        sampleRate: 352_800,
        bitsPerSample: 24,
        assignment: 0,
        blockFrames: 99,
        isVariable: true,
        number,
      };
      const sizeBytes = writeFlacFrameHeader(data, header);
      expect(parseFlacFrameHeader(data)).toMatchObject({ ...header, sizeBytes });
    }
  });
});
