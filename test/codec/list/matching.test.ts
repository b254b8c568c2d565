import { expect, test } from 'vitest';
import { chooseComponents, chooseDecoders } from '../../../src/codec/list/choose-components.js';
import { MediaCodecList } from '../../../src/codec/list/media-codec-list.js';
import { Mime } from '../../../src/media/mime.js';
import { OMXMaster } from '../../../src/omx/omx-master.js';
import { decoders, DEVICE, load, writeSet } from './codec-xml.js';

const master = new OMXMaster();
const H264 = 'OMX.ffmpeg.h264.decoder';
const SOFT_H264 = 'OMX.acodec.h264.decoder';
const video = (width, height, rest = {}) => ({ kind: 'video', mime: Mime.H264, width, height, ...rest });
const audio = (sampleRate, channelCount, rest = {}) => ({
  kind: 'audio',
  mime: Mime.AAC,
  sampleRate,
  channelCount,
  ...rest,
});
const namesOf = ({ candidates }) => candidates.map(({ name }) => name);

const SIZE = '<Limit name="size" min="64x64" max="1920x1088"/>';
const RATES = '<Limit name="sample-rate" ranges="8000,44100-48000"/>';
/** H.264 level 4: 1080p is 8160 macroblocks, so 30 frames a second fit and 60 do not. */
const LEVEL_4 = '<Limit name="block-count" range="1-8192"/><Limit name="blocks-per-second" range="1-245760"/>';

test.each([
  ['', video(7680, 4320), undefined],
  [SIZE, video(1920, 1088), undefined],
  [SIZE, video(0, 0), undefined],
  [SIZE, video(62, 64), 'takes size 64x64-1920x1088, not 62x64'],
  [SIZE, video(1080, 1920), 'takes size 64x64-1920x1088, not 1080x1920'],
  [`${SIZE}<Feature name="can-swap-width-height" value="1"/>`, video(1080, 1920), undefined],
  [`${SIZE}<Feature name="can-swap-width-height"/>`, video(1920, 1920), 'takes size 64x64-1920x1088, not 1920x1920'],
  ['<Limit name="size" max="8x8"/>', video(9, 1), 'takes size up to 8x8, not 9x1'],
  ['<Limit name="alignment" value="2x4"/>', video(2, 4), undefined],
  ['<Limit name="alignment" value="2x4"/>', video(4, 2), 'takes sizes in steps of 2x4, not 4x2'],
  [LEVEL_4, video(1920, 1080), undefined],
  [LEVEL_4, video(1920, 1080, { frameRate: 30.2 }), undefined],
  [LEVEL_4, video(1920, 1080, { frameRate: 60 }), 'takes blocks-per-second 1-245760, not 489600'],
  [LEVEL_4, video(2048, 1080), 'takes block-count 1-8192, not 8704'],
  [`${LEVEL_4}<Limit name="block-size" value="8x8"/>`, video(1280, 720), 'takes block-count 1-8192, not 14400'],
  ['<Limit name="frame-rate" value="30"/>', video(2, 2, { frameRate: 29.97 }), undefined],
  ['<Limit name="frame-rate" range="1-30"/>', video(0, 0, { frameRate: 50 }), 'takes frame-rate 1-30, not 50'],
  [
    '<Limit name="aspect-ratio" in="pixels" range="1:2-2:1"/>',
    video(300, 100),
    'takes pixel-aspect-ratio 1:2-2:1, not 3',
  ],
  ['<Limit name="bitrate" min="8000"/>', audio(8000, 1), undefined],
  ['<Limit name="bitrate" min="8000"/>', audio(8000, 1, { bitRate: 7999 }), 'takes bitrate from 8000, not 7999'],
  ['<Limit name="channel-count" max="2"/>', audio(8000, 6), 'takes channel-count up to 2, not 6'],
  [RATES, audio(48000, 2), undefined],
  [RATES, audio(0, 0), undefined],
  [RATES, audio(22050, 2), 'takes sample-rate 8000,44100-48000, not 22050'],
  ['<Feature name="tunneled-playback"/>', video(2, 2), undefined],
  ['<Feature name="tunneled-playback" required="true"/>', video(2, 2), 'is only for tunneled-playback'],
  ['<Feature name="secure-playback" required="true"/>', video(2, 2, { encrypted: true }), undefined],
  ['', video(2, 2, { encrypted: true }), 'lacks the feature secure-playback'],
])('%s against %j: %s', async (details, format, reason) => {
  const element = (role) => `<MediaCodec name="OMX.ffmpeg.x.${role}" type="${format.mime}">${details}</MediaCodec>`;
  const list = await load(`${decoders(element('decoder'))}<Encoders>${element('encoder')}</Encoders>`);
  for (const role of ['decoder', 'encoder']) {
    const name = `OMX.ffmpeg.x.${role}`;
    expect(chooseComponents(role, list, master, format, {})).toMatchObject(
      reason ? { candidates: [], rejected: [{ name, reason }] } : { candidates: [{ name }], rejected: [] },
    );
  }
});

test("a device's list gives our component, or the nearest miss first", async () => {
  const list = MediaCodecList.load(writeSet(DEVICE));
  const choose = (format, preferences = {}) => chooseDecoders(list, master, format, preferences);
  expect(namesOf(choose(video(320, 240)))).toEqual([H264, SOFT_H264]);
  expect(namesOf(choose(video(320, 240), { softOnly: true }))).toEqual([SOFT_H264]);
  expect(choose(video(640, 480)).rejected).toEqual([
    { name: 'OMX.google.h264.decoder', reason: 'takes size 2x2-320x240, not 640x480' },
    { name: 'OMX.vendor.video.decoder.avc.secure', reason: 'is only for secure-playback' },
  ]);
  expect(choose(video(64, 64, { mime: Mime.MPEG2 })).rejected).toEqual([
    { name: 'OMX.google.mpeg2.decoder', reason: 'is switched off by domain="tv"' },
  ]);
  for (const name of [H264, 'plain-avc', 'OMX.google.h264.decoder', 'c2.android.avc.decoder']) {
    expect(namesOf(choose(video(640, 480), { forced: [name] }))).toEqual([H264, SOFT_H264]);
  }
});

test('a component under several names is tried once, and one with no plugin is not tried', async () => {
  const declared = ['OMX.vendor.avc', 'c2.android.avc.decoder', H264, 'OMX.google.h264.decoder'];
  const list = await load(decoders(declared.map((name) => `<MediaCodec name="${name}" type="video/avc"/>`).join('')));
  expect(chooseDecoders(list, master, video(2, 2), {})).toMatchObject({
    candidates: [{ name: H264 }, { name: SOFT_H264 }],
    rejected: [{ name: 'OMX.vendor.avc', reason: 'is provided by no plugin' }],
  });
});

test('the built-in list has no mistake, and a decoder for every type at any ordinary size', async () => {
  const list = MediaCodecList.load();
  expect(list.warnings).toEqual([]);
  for (const mime of Object.values(Mime).filter((type) => !type.endsWith('unknown'))) {
    const formats = mime.startsWith('video/')
      ? [video(0, 0), video(1, 1), video(15361, 8641, { frameRate: 1000 })]
      : [audio(0, 0), audio(1, 1), audio(768_000, 24)];
    for (const format of formats) {
      const { candidates, rejected } = chooseDecoders(list, master, { ...format, mime }, {});
      const limited = rejected.filter(({ name }) => name !== SOFT_H264);
      expect([mime, candidates.length > 0, limited]).toEqual([mime, true, []]);
    }
  }
});

test.each([
  ['OMX.google.raw.decoder', Mime.PCM],
  ['OMX.google.g711.mlaw.decoder', Mime.G711_MLAW],
  ['OMX.google.vorbis.decoder', Mime.VORBIS],
  ['OMX.google.h263.decoder', Mime.H263],
  ['c2.android.av1-dav1d.decoder', Mime.AV1],
])('%s names a built-in decoder of %s', async (name, mime) => {
  expect(MediaCodecList.load().find(name).types).toEqual([mime]);
});
