import { expect, test } from 'vitest';
import { saved } from '../../container/writers/takes.js';
import { acodec } from '../../support/acodec.js';
import { AAC } from '../../support/clips.js';
import { decode, expectSameSound, floats, referencePcm } from '../../support/decode.js';
import { fixture } from '../../support/fixtures.js';
import { SBR_PAYLOAD, withFill } from './build-aac.js';
import { plucks, readPackets } from './packet-checks.js';
import { play } from './play.js';

const encoded = (name, flags) => fixture(name, `-i ${plucks(2, 22_050, 1.5)} ${flags}`);
const aacFrames = async () => (await readPackets(encoded('sound.aac', AAC))).packets;
const aacFile = (frames) => saved('sound.aac', Buffer.concat(frames));

test.each([
  ['sound.mp3', '-c:a libmp3lame -b:a 32k'],
  ['sound.m4a', '-c:a aac -b:a 24k'],
])('a seek in %s gives the same samples as playing through', async (name, flags) => {
  const path = encoded(name, flags);
  const [whole, tail] = await Promise.all([decode(path, '--soft-only'), decode(path, '--soft-only', '--start', '1')]);
  expect([whole.stderr, tail.stderr, tail.pcm.length > 0]).toEqual(['', '', true]);
  expect(tail.pcm.equals(whole.pcm.subarray(22_050 * 8))).toBe(true);
});

test.each(['sound.mkv', 'sound.mp4', 'sound.avi'])(
  'a seek in %s refills the reservoir of the thinnest MP3',
  async (name) => {
    // Quiet stretches let the encoder save up, so the sound after them begins many frames back.
    const bursts = "aevalsrc='0.3*gt(mod(t,1),0.8)*random(0)|0.3*gt(mod(t,1),0.8)*random(1)':s=22050:d=4";
    const path = fixture(name, `-f lavfi -i ${bursts} -c:a libmp3lame -b:a 8k`);
    const [whole, tail] = await Promise.all([decode(path), decode(path, '--start', '2.8')]);
    expect([whole.stderr, tail.stderr, floats(tail.pcm).some(Boolean)]).toEqual(['', '', true]);
    expect(tail.pcm.equals(whole.pcm.subarray(-tail.pcm.length))).toBe(true);
  },
);

test('damaged packets are concealed, counted and warned of once', async () => {
  const frames = await aacFrames();
  const damaged = frames.map((frame, index) => (index === 5 || index === 9 ? Buffer.from(frame).fill(0x55, 7) : frame));
  const { code, stderr, pcm, packetsConcealed, components } = await play(aacFile(damaged));
  expect([code, packetsConcealed, components]).toEqual([0, 2, ['OMX.acodec.aac.decoder']]);
  expect(stderr).toMatch(/^acodec: warning: .*the sound is damaged.*\n$/);
  expectSameSound(pcm.subarray(11 * 1024 * 8), referencePcm(aacFile(frames)).subarray(11 * 1024 * 8));
});

test('HE-AAC that only the stream signals goes to ffmpeg unnoticed, or else plays its core and says so', async () => {
  const frames = await aacFrames();
  const path = aacFile(frames.map((frame) => withFill(frame, SBR_PAYLOAD)));
  const [usual, alone] = await Promise.all([play(path), play(path, '--soft-only')]);
  expect([usual.stderr, usual.components]).toEqual(['', ['OMX.ffmpeg.aac.decoder']]);
  expectSameSound(usual.pcm, referencePcm(path));
  expect(alone.stderr).toMatch(/^acodec: warning: .*HE-AAC needs ffmpeg.*\n$/);
  expectSameSound(alone.pcm, referencePcm(aacFile(frames)));
});

test('giving way in the middle of a stream loses and doubles no sample', async () => {
  const frames = await aacFrames();
  const { pcm, components } = await play(aacFile(frames.with(25, withFill(frames[25], SBR_PAYLOAD))), '--soft-only');
  expect(components).toEqual(['OMX.acodec.aac.decoder', 'OMX.acodec.aac.core.decoder']);
  expectSameSound(pcm, referencePcm(aacFile(frames)));
});

test.each(['sound.m4a', 'sound.aac'])('without ffmpeg, another profile in %s names the remedy', async (name) => {
  const path = encoded(name, '-c:a aac -profile:a aac_main');
  const { code, stderr } = await acodec(['play', '--untimed', '--ao', 'null', path], { PATH: '' });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^acodec: .*ffmpeg was not found; install it.*\n$/)]);
});
