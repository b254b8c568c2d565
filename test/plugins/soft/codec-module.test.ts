import { expect, test } from 'vitest';
import { aacCodec } from '../../../plugins/soft/aac/aac-codec.js';
import { CodecModule } from '../../../plugins/soft/codec-module.js';
import { flacCodec } from '../../../plugins/soft/flac/flac-codec.js';
import { mpegAudioCodec } from '../../../plugins/soft/mpeg-audio/mpeg-audio-codec.js';
import { PcmOutput } from '../../../plugins/soft/pcm-output.js';
import { vorbisCodec } from '../../../plugins/soft/vorbis/vorbis-codec.js';
import { fixture } from '../../support/fixtures.js';
import { decodePackets, plucks, readPackets } from './packet-checks.js';

const packetOf = (data, sizeBytes = data.length) => ({ data, sizeBytes });

test('the bit reader reads across bytes, and gives zeros past the end of a shorter packet', () => {
  const module = new CodecModule();
  const read = (...counts) => [...counts.map((count) => module.calls.readBits(count)), module.calls.remainingBits()];
  module.readPacket(packetOf(Buffer.alloc(40, 0xff)));
  module.readPacket(packetOf(Uint8Array.of(0xa5, 0xff, 0x00, 0x81, 0xff), 4));
  expect(read(0, 7, 25)).toEqual([0, 0x52, 0x1ff0081, 0]);
  module.calls.skipBits(2 ** 20);
  expect(read(31, 1)).toEqual([0, 0, -(2 ** 20) - 32]);
});

test('the bit reader also takes data that is packed from the least significant bit up', () => {
  const module = new CodecModule();
  module.readPacket(packetOf(Uint8Array.of(0xa5, 0x3c)), true);
  expect([3, 9, 4].map((count) => module.calls.readBitsLowFirst(count))).toEqual([5, 0x194, 3]);
});

test('a packet above the limit is damaged', () => {
  expect(() => new CodecModule().putPacket(packetOf(new Uint8Array(2 ** 24 + 1)))).toThrow(
    expect.objectContaining({ kind: 'malformed' }),
  );
});

const CODECS = [
  ['sound.mp3', mpegAudioCodec],
  ['sound.aac', aacCodec],
  ['sound.ogg', vorbisCodec],
  ['sound.flac', flacCodec],
];

test.each(CODECS)('%s, played again, needs no more memory and no new view', async (name, createCodec) => {
  const { format, packets } = await readPackets(fixture(name, `-i ${plucks(2)}`));
  const codec = createCodec(format);
  const output = new PcmOutput();
  const playThrough = () =>
    packets.map((data) => {
      codec.decode(packetOf(data), output);
      return output.samples;
    });
  playThrough();
  const earlier = playThrough();
  for (let round = 0; round < 20; round++) playThrough();
  expect(playThrough().every((samples, index) => samples === earlier[index] && samples.length > 0)).toBe(true);
});

test.each(CODECS)('%s decodes the same when a large packet has made the memory grow', async (name, createCodec) => {
  const track = await readPackets(fixture(name, `-i ${plucks(2)}`));
  const packets = track.packets.with(3, Buffer.concat([track.packets[3]], 2 ** 22));
  const [plain, padded] = [track, { ...track, packets }].map((some) => decodePackets(createCodec, some).parts.at(-1));
  expect(padded.equals(plain)).toBe(true);
});
