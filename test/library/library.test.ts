import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  BufferFlag,
  FlacWriter,
  MediaCodec,
  MediaCodecList,
  MediaError,
  MediaExtractor,
  MediaPlayer,
  MediaRecorder,
  Mime,
  MPEG4Writer,
  WavWriter,
  WebmWriter,
} from '../../src/index.js';
import { AAC, movie, PICTURE, SOUND } from '../support/clips.js';
import { expectSameSound, frameHashes, referencePcm } from '../support/decode.js';
import { ffprobe, fixture, scratchPath } from '../support/fixtures.js';

const clip = () => movie('', 1);
const failure = (kind, text) => ({ name: 'MediaError', kind, message: expect.stringContaining(text) });

function timesSurface(queueFrame?) {
  const timesUs = [];
  const note = async ({ timeUs }) => (timesUs.push(timeUs), 'shown');
  return { timesUs, name: 'times', frameRequest: () => ({}), queueFrame: queueFrame ?? note, close: async () => {} };
}

describe('MediaPlayer', () => {
  test("plays into a program's Surface, from an exact seek", async () => {
    const video = timesSurface();
    const player = await MediaPlayer.create(clip(), { video, untimed: true });
    expect(player).toMatchObject({ durationUs: 1_000_000, videoSize: { width: 160, height: 90 }, isPlaying: false });
    expect(player.tracks.map(({ format }) => format.mime)).toEqual([Mime.H264, Mime.AAC]);
    player.seekTo(880_000);
    await Promise.all([once(player, 'completion'), player.play()]);
    await player.release();
    expect(video.timesUs).toEqual([880_000, 920_000, 960_000]);
  });

  test('ends play() on release, and rejects it on a failure', async () => {
    const looping = await MediaPlayer.create(clip(), { audio: 'null' });
    looping.setLooping(true);
    await Promise.all([looping.play(), looping.release()]);
    await expect(looping.play()).rejects.toMatchObject(failure('invalid-operation', 'cannot start'));
    const video = timesSurface(() => Promise.reject(new MediaError('io', 'the screen is gone')));
    const failing = await MediaPlayer.create(clip(), { video, audio: false });
    await expect(failing.play()).rejects.toMatchObject(failure('io', 'the screen is gone'));
    await failing.release();
  });

  test.for([
    ['missing.mp4', {}, 'no such file'],
    [undefined, { codecs: ['nope'] }, 'nope is not a component'],
    [undefined, { audio: 'wav' }, 'wav is no audio output'],
    [undefined, { video: 'tv' }, 'tv is no video output'],
    [undefined, { audio: false }, 'audio is false, so there is nothing to play without the video option'],
  ])('refuses %s %j', async ([input = clip(), options, text]) => {
    await expect(MediaPlayer.create(input, options)).rejects.toThrow(text);
  });

  test('names the video option for an input without sound, unless it is set', async () => {
    await expect(MediaPlayer.create(fixture('mute.mp4', `${PICTURE} -t 0.1`))).rejects.toMatchObject(
      failure('unsupported', 'it has no audio track; to play a picture, set the video option'),
    );
    const options = { video: timesSurface(), audio: false };
    await expect(MediaPlayer.create(fixture('a.wav', `${SOUND} -t 1`), options)).rejects.toThrow(/no video track$/);
  });
});

describe('MediaRecorder', () => {
  test('saves on stop, in the type that the ending calls for', async () => {
    const path = scratchPath('take.flac');
    const recorder = await MediaRecorder.create(path, { microphone: 'test', audio: { channelCount: 1 } });
    const recording = recorder.record();
    await expect.poll(() => recorder.durationUs, { timeout: 40_000 }).toBeGreaterThan(200_000);
    await Promise.all([recorder.stop(), recorder.stop()]);
    const { durationUs, sizeBytes } = await recording;
    expect(ffprobe(path, '-show_streams').streams).toMatchObject([{ codec_name: 'flac', channels: 1 }]);
    expect([referencePcm(path).length / 4, sizeBytes]).toEqual([
      Math.round(durationUs * 0.048),
      readFileSync(path).length,
    ]);
  });

  test('leaves no file if it never records, and keeps one that exists', async () => {
    const path = scratchPath('take.wav');
    await (await MediaRecorder.create(path, { microphone: 'test' })).stop();
    await expect(MediaRecorder.create(path, { camera: 'test' })).rejects.toThrow('cannot hold video');
    expect(existsSync(path)).toBe(false);
    writeFileSync(path, 'mine');
    await expect(MediaRecorder.create(path, { microphone: 'test' })).rejects.toThrow('set overwrite');
    expect(readFileSync(path, 'utf8')).toBe('mine');
  });
});

describe('MediaExtractor and the writers', () => {
  test.for([
    ['MP4 to Matroska', clip, WebmWriter, 'a.mkv'],
    [
      'Matroska, which does not say how it reorders, to MP4',
      () => fixture('b.mkv', `${PICTURE} -t 2 -c:v libx264 -bf 3`),
      MPEG4Writer,
      'a.mp4',
    ],
    ['AAC with its delay', () => fixture('a.m4a', `${SOUND} -t 1 ${AAC}`), MPEG4Writer, 'a.m4a'],
    ['WAV', () => fixture('a.wav', `${SOUND} -t 1`), WavWriter, 'a.wav'],
    ['FLAC', () => fixture('a.flac', `${SOUND} -t 1`), FlacWriter, 'a.flac'],
  ])('copy %s', async ([, makeInput, Writer, name]) => {
    const [input, output] = [makeInput(), scratchPath(name)];
    const extractor = await MediaExtractor.open(input);
    const writer = await Writer.create(
      output,
      extractor.tracks.map(({ format }) => format),
    );
    const writes = [];
    for await (const sample of extractor) writes.push(writer.writeSample(sample.trackIndex, sample));
    await Promise.all([...writes, writer.finish(), extractor.close()]);
    if (!extractor.findTrack('video')) return expectSameSound(referencePcm(output), referencePcm(input));
    const times = (path) =>
      ffprobe(path, '-select_streams v -show_entries frame=pts_time').frames.map(({ pts_time }) => pts_time);
    expect([frameHashes(output), times(output)]).toEqual([frameHashes(input), times(input)]);
  });

  test('a seek lands on a key frame, and misuse is refused', async () => {
    const extractor = await MediaExtractor.open(movie());
    extractor.selectTracks([extractor.findTrack('video').index]);
    const [landedUs, sample] = await Promise.all([extractor.seekTo(2_500_000), extractor.readSample()]);
    expect([landedUs, sample.timeUs, sample.isSync]).toEqual([2_000_000, 2_000_000, true]);
    expect(() => extractor.selectTracks([2])).toThrow('there is no track 2');
    await extractor.close();
    await expect(extractor.readSample()).rejects.toMatchObject(failure('invalid-operation', 'closed'));
  });

  test('a file that exists is kept, unless it is to be replaced by what can be written', async () => {
    const path = scratchPath('a.wav');
    const pcm = {
      kind: 'audio',
      mime: Mime.PCM,
      sampleRate: 8000,
      channelCount: 1,
      pcmEncoding: 's16le',
      blockAlignBytes: 2,
    };
    writeFileSync(path, 'mine');
    await expect(WavWriter.create(path, [pcm])).rejects.toMatchObject(failure('io', 'already exists'));
    await expect(WavWriter.create(path, [{ ...pcm, mime: Mime.AAC }], { overwrite: true })).rejects.toThrow(
      'cannot hold',
    );
    await expect(MPEG4Writer.create(path, [pcm], { overwrite: true })).rejects.toThrow('must end in one of .mp4');
    expect(readFileSync(path, 'utf8')).toBe('mine');
    const writer = await WavWriter.create(path, [pcm], { overwrite: true });
    const data = Buffer.alloc(1600, 0x40);
    const writing = writer.writeSample(0, { data, timeUs: 0, isSync: true });
    data.fill(0);
    await writing;
    expect(await writer.finish()).toMatchObject({ path, durationUs: 100_000 });
    expect(referencePcm(path).readFloatLE(0)).toBe(0x4040 / 0x8000);
  });
});

describe('MediaCodec and MediaCodecList', () => {
  const mp3 = { kind: 'audio', mime: Mime.MP3, sampleRate: 44_100, channelCount: 2 };

  test('choose by rank, or as the options say', async () => {
    const codecList = await MediaCodecList.load();
    expect(codecList.findDecodersForFormat(mp3)).toEqual(['OMX.acodec.mp3.decoder', 'OMX.ffmpeg.mp3.decoder']);
    expect(codecList.findEncodersForFormat(mp3)).toEqual([]);
    expect(await codecList.statusOf('c2.android.mp3.decoder')).toMatchObject({ available: true });
    const codec = await MediaCodec.createDecoder(mp3, { codecList, prefer: 'ffmpeg' });
    await codec.release();
    expect(codec.name).toBe('OMX.ffmpeg.mp3.decoder');
    await expect(MediaCodec.createEncoder(mp3)).rejects.toMatchObject(
      failure('unsupported', 'no encoder for audio/mpeg'),
    );
  });

  test("open a codec by Android's name, and run it with callbacks", async () => {
    const codec = await MediaCodec.createByCodecName('c2.android.g711.mlaw.decoder');
    await codec.configure({ kind: 'audio', mime: Mime.G711_MLAW, sampleRate: 8000, channelCount: 1 });
    const output = new Promise((resolve, onError) => {
      codec.setCallback({
        onInputBufferAvailable(index) {
          codec.getInputBuffer(index).set([0x80]);
          codec.queueInputBuffer(index, { sizeBytes: 1, timeUs: 0, flags: BufferFlag.END_OF_STREAM });
        },
        onOutputBufferAvailable: (index) => resolve(Buffer.from(codec.getOutputBuffer(index)).readFloatLE()),
        onOutputFormatChanged() {},
        onError,
      });
    });
    await codec.start();
    expect(await output).toBe(32124 / 32768);
    await codec.release();
  });
});
