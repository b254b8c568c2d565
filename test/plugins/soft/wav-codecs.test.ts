import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { imaCodec } from '../../../plugins/soft/adpcm/ima-codec.js';
import { msAdpcmCodec } from '../../../plugins/soft/adpcm/ms-codec.js';
import { gsmCodec } from '../../../plugins/soft/gsm/gsm-codec.js';
import { saved } from '../../container/writers/takes.js';
import { decode, referencePcm } from '../../support/decode.js';
import { md5 } from '../../support/extractor-checks.js';
import { fixture } from '../../support/fixtures.js';
import { decodePackets, expectToSurviveDamage, plucks, readPackets } from './packet-checks.js';

const wav = (encoder, channelCount) => fixture('sound.wav', `-i ${plucks(channelCount, 8000, 8)} -c:a ${encoder}`);

describe.each([
  ['libgsm_ms', 1, gsmCodec],
  ['adpcm_ima_wav', 1, imaCodec],
  ['adpcm_ima_wav', 2, imaCodec],
  ['adpcm_ms', 1, msAdpcmCodec],
  ['adpcm_ms', 2, msAdpcmCodec],
])('%s in %i channels', (encoder, channelCount, codec) => {
  test('equals ffmpeg, bit for bit', async () => {
    const path = wav(encoder, channelCount);
    expect(md5(decodePackets(codec, await readPackets(path)).pcm)).toBe(md5(referencePcm(path)));
  });

  test('survives damage', async () => expectToSurviveDamage(codec, await readPackets(wav(encoder, channelCount)), 20));
});

test.each([2, 3, 5])('IMA codes of %i bits equal those of ffmpeg', async (codeBits) => {
  // Any codes are valid, so those of four bits will do. 121 words a channel are whole groups at each size.
  const bytes = readFileSync(fixture('ima.wav', `-i ${plucks(2)} -c:a adpcm_ima_wav -frames:a 1`));
  const [format, data] = [bytes.indexOf('fmt ') + 8, bytes.indexOf('data') + 8];
  const blockBytes = 2 * 4 * 121;
  bytes.writeUInt16LE(blockBytes, format + 12);
  bytes.writeUInt16LE(codeBits, format + 14);
  bytes.writeUInt32LE(blockBytes, data - 4);
  const path = saved('narrow.wav', bytes.subarray(0, data + blockBytes));
  const reference = referencePcm(path);
  expect(reference.length).toBe(8 * (1 + (120 * 32) / codeBits));
  expect(md5(decodePackets(imaCodec, await readPackets(path)).pcm)).toBe(md5(reference));
});

test.each([
  ['adpcm_ima_wav', 2, imaCodec],
  ['adpcm_ms', 0, msAdpcmCodec],
])('a packet of %s with an impossible header is as long, and silent', async (encoder, offset, codec) => {
  const track = await readPackets(wav(encoder, 1));
  const { parts } = decodePackets(codec, track);
  track.packets[1][offset] = 200;
  const result = decodePackets(codec, track);
  expect([result.concealed, md5(result.pcm)]).toEqual([
    1,
    md5(Buffer.concat(parts.with(1, Buffer.alloc(parts[1].length)))),
  ]);
});

test.each([
  ['a steady tone in WAV', () => fixture('tone.wav', '-f lavfi -i sine=400:r=8000:d=8 -c:a libgsm_ms')],
  ['AVI', () => fixture('sound.avi', `-i ${wav('libgsm_ms', 1)} -c copy`)],
])('a seek in GSM, whose decoder has a long memory, gives the samples of playing through: %s', async (_, make) => {
  const path = make();
  const { pcm } = await decode(path, '--start', '7.5');
  expect(md5(pcm)).toBe(md5(referencePcm(path).subarray(7.5 * 8000 * 4)));
});
