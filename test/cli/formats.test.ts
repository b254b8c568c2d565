import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { acodec } from '../support/acodec.js';
import { AAC, PICTURE, SOUND } from '../support/clips.js';
import { decode, expectSameSound, floats, frameHashes, referencePcm } from '../support/decode.js';
import { ffmpeg, fixture, passthrough, scratchPath } from '../support/fixtures.js';

const componentsOf = (stats) => JSON.parse(readFileSync(stats, 'utf8')).components;
const saved = (name, ...parts) => {
  const path = scratchPath(name);
  writeFileSync(path, Buffer.concat(parts));
  return path;
};

test.each([
  ['ts', '-c:v libx264 -bf 3', 'h264'],
  ['vob', '-c:v mpeg2video -bf 2', 'mpeg2'],
  ['mpg', '-c:v mpeg1video -bf 2', 'mpeg2'],
  ['avi', '-c:v mpeg4 -bf 2 -vtag XVID', 'mpeg4'],
  ['avi', '-c:v libx264 -bf 3', 'h264'],
  ['h264', '-c:v libx264 -bf 3', 'h264'],
  ['hevc', '-c:v libx265 -x265-params log-level=none', 'hevc'],
  ['m2v', '-c:v mpeg2video -bf 2', 'mpeg2'],
  ['ivf', '-c:v libvpx -deadline realtime', 'vp8'],
  ['mkv', '-c:v libaom-av1 -cpu-used 8 -usage realtime', 'av1'],
  ['ogv', '-c:v libtheora', 'theora'],
  ['mkv', '-c:v libtheora', 'theora'],
  ['mov', '-c:v prores_ks -profile:v 4444', 'prores'],
  ['flv', '-c:v flv', 'generic.video'],
  ['wmv', '-c:v wmv2', 'generic.video'],
  ['rm', '-c:v rv20 -s 160x96', 'generic.video'],
  ['mkv', '-c:v ffv1', 'generic.video'],
  ['avi', '-c:v huffyuv', 'generic.video'],
  ['avi', '-c:v rawvideo -pix_fmt bgr24', 'generic.video'],
  ['avi', '-c:v rawvideo -pix_fmt pal8', 'generic.video'],
  ['mov', '-c:v qtrle', 'generic.video'],
  ['y4m', '-pix_fmt yuv422p', 'generic.video'],
  ['gif', '', 'generic.video'],
])(
  "frames of %s with %s equal ffmpeg's, evenly spaced, from the start and after a seek",
  async (extension, flags, key) => {
    const path = fixture(`video.${extension}`, `${PICTURE} -t 1 -g 10 ${flags}`);
    const stats = scratchPath('stats.json');
    const [whole, tail] = await Promise.all([decode(path, '--stats', stats), decode(path, '--start', '0.62')]);
    expect(whole).toMatchObject({ code: 0, stderr: '', hashes: frameHashes(path) });
    expect(componentsOf(stats)).toEqual([`OMX.ffmpeg.${key}.decoder`]);
    const times = whole.frames.map(([timeUs]) => Math.round((timeUs - whole.frames[0][0]) / 1000));
    expect(times).toEqual(times.map((_, index) => index * 40));
    expect(tail.frames).toEqual(whole.frames.filter(([timeUs]) => timeUs >= 620_000));
  },
);

test.each([
  ['ts', AAC, 'aac'],
  ['ts', `${AAC} -mpegts_flags latm`, 'generic.audio'],
  ['ts', '-c:a eac3', 'eac3'],
  ['dts', '-c:a dca -strict -2', 'dts'],
  ['mka', '-c:a dca -strict -2', 'dts'],
  ['caf', '-c:a alac', 'alac'],
  ['avi', '-c:a adpcm_ms', 'adpcm.ms'],
  ['avi', '-c:a adpcm_ima_wav', 'adpcm.ima'],
  ['avi', '-c:a libgsm_ms -ar 8000 -ac 1', 'gsm'],
  ['mov', '-c:a adpcm_ima_qt', 'generic.audio'],
  ['wav', '-c:a g726 -ar 8000 -ac 1 -b:a 24k', 'generic.audio'],
  ['wma', '-c:a wmav2', 'generic.audio'],
  ['wv', '', 'generic.audio'],
  ['tta', '', 'generic.audio'],
  ['mka', '-c:a truehd -strict -2', 'generic.audio'],
  ['au', '-c:a pcm_mulaw', 'g711.mlaw'],
  ['aiff', '-c:a pcm_s24be', 'raw'],
])("sound of %s with %s equals ffmpeg's", async (extension, flags, key) => {
  const path = fixture(`sound.${extension}`, `${SOUND} -t 1 ${flags}`);
  const stats = scratchPath('stats.json');
  const { code, stderr, pcm } = await decode(path, '--stats', stats);
  expect([code, stderr, componentsOf(stats)]).toEqual([0, '', [expect.stringContaining(`.${key}.decoder`)]]);
  expectSameSound(pcm, referencePcm(path));
});

test.each([
  ['avi', '-c:a adpcm_ms', 'adpcm.ms'],
  ['avi', '-c:a adpcm_ima_wav', 'adpcm.ima'],
  ['avi', '-c:a libgsm_ms -ar 8000 -ac 1', 'gsm'],
  ['flac', '', 'flac'],
  ['ogg', '-c:a libvorbis -page_duration 100000', 'vorbis'],
  ['aac', '', 'aac'],
  ['mp3', '', 'mp3'],
])('with --prefer ffmpeg, sound of %s with %s comes from its component', async (extension, flags, key) => {
  const path = fixture(`sound.${extension}`, `${SOUND} -t 1 ${flags}`);
  const stats = scratchPath('stats.json');
  const { code, stderr, pcm } = await decode(path, '--prefer', 'ffmpeg', '--stats', stats);
  expect([code, stderr, componentsOf(stats)]).toEqual([0, '', [`OMX.ffmpeg.${key}.decoder`]]);
  expectSameSound(pcm, referencePcm(path));
});

test.each([
  ['ogg', '-c:a libvorbis'],
  ['opus', '-c:a libopus'],
  ['webm', '-c:a libopus'],
  ['oga', '-c:a flac'],
])('%s with %s is gapless: exactly the samples that went in come out', async (extension, flags) => {
  const source = fixture('source.wav', `${SOUND} -af atrim=end_sample=50021 -c:a pcm_f32le`);
  const { pcm } = await decode(fixture(`gapless.${extension}`, `-i ${source} ${flags}`));
  expectSameSound(pcm, referencePcm(source), 0.15);
});

test('the links of a chained Ogg follow each other without a gap, across a change of rate and channels', async () => {
  const links = ['-serial_offset 1', '-serial_offset 2', '-serial_offset 3 -ar 24000 -ac 1'].map((flags) =>
    fixture('link.ogg', `${SOUND} -t 0.5 -c:a libvorbis -fflags +bitexact ${flags}`),
  );
  const [chain, first] = await Promise.all([
    decode(saved('chain.ogg', ...links.map((link) => readFileSync(link)))),
    decode(links[0]),
  ]);
  expect([chain.stderr, floats(chain.pcm).length]).toEqual(['', 1.5 * 48_000 * 2]);
  expectSameSound(chain.pcm.subarray(0, first.pcm.length * 2), Buffer.concat([first.pcm, first.pcm]));
});

test.each([
  ['ts', `-c:v libx264 -g 125 ${AAC}`],
  ['vob', '-c:v mpeg2video -bf 2 -c:a mp2'],
  ['avi', '-c:v mpeg4 -bf 2 -c:a pcm_s16le'],
  ['flv', '-c:v libx264 -g 30 -c:a pcm_s16le -ar 44100'],
  ['m3u8', `-c:v libx264 -g 50 ${AAC} -hls_time 2 -hls_list_size 0`],
])('a seek far into %s gives the frames and the sound of playing through', async (extension, flags) => {
  const path = scratchPath(`long.${extension}`);
  ffmpeg(`${PICTURE} ${SOUND} -t 16 -s 64x48 -preset ultrafast ${flags} ${path}`);
  const [whole, tail] = await Promise.all([decode(path), decode(path, '--start', '14.5')]);
  expect([tail.stderr, tail.frames]).toEqual(['', whole.frames.filter(([timeUs]) => timeUs >= 14_500_000)]);
  expect(tail.frames.length).toBeGreaterThan(30);
  expect(Math.abs(floats(tail.pcm).length / 2 / tail.bytes.readUInt32LE(24) - 1.5)).toBeLessThan(0.1);
  expectSameSound(tail.pcm, whole.pcm.subarray(-tail.pcm.length));
});

test.each([
  ['wrap round', [95_442]],
  ['jump back', [100, 5]],
  ['jump ahead', [5, 100]],
])('transport stream times that %s play on evenly', async (_, offsets) => {
  const seconds = 2 / offsets.length;
  const parts = offsets.map((offset) =>
    ffmpeg(`${PICTURE} -t ${seconds} -c:v mpeg2video -muxdelay 0 -output_ts_offset ${offset} -f mpegts -`),
  );
  const { frames } = await decode(saved('times.ts', ...parts));
  expect(frames.map(([timeUs]) => Math.round(timeUs / 1000))).toEqual(Array.from({ length: 50 }, (_, n) => n * 40));
});

test('sound goes on through a change of rate and channels within a transport stream', async () => {
  const parts = ['-ac 2', '-ac 6 -ar 32000'].map((flags) => ffmpeg(`${SOUND} -t 1 -c:a ac3 ${flags} -f mpegts -`));
  const path = saved('change.ts', ...parts);
  const { code, pcm } = await decode(path);
  expect(code).toBe(0);
  expectSameSound(pcm, referencePcm(path));
});

test('a variable frame rate and a late start keep their steps', async () => {
  const path = fixture(
    'vfr.mkv',
    `${PICTURE} -frames 5 -vf settb=1/1000,setpts=7000+N*N*30 ${passthrough()} -enc_time_base 1:1000 -c:v libx264`,
  );
  expect((await decode(path)).frames.map(([timeUs]) => timeUs / 1000)).toEqual([0, 30, 120, 270, 480]);
});

test.each(['aiff -write_id3v2 1', 'm4a', 'flac', 'mp3'])('cover art in %s is no video track', async (kind) => {
  const [extension, ...flags] = kind.split(' ');
  const cover = fixture('cover.png', `${PICTURE} -frames 1`);
  const inputs = `-t 0.3 ${SOUND} -i ${cover} -map 0 -map 1 -c:v copy -disposition:v attached_pic`;
  const { code, stderr, frames, pcm } = await decode(fixture(`song.${extension}`, `${inputs} ${flags.join(' ')}`));
  expect([code, stderr, frames, pcm.length > 0]).toEqual([0, '', [], true]);
});

test('a track that nothing decodes is named, and the other plays', async () => {
  const bytes = readFileSync(fixture('two.avi', `${PICTURE} ${SOUND} -t 1 -c:v mpeg4 -c:a pcm_s16le`));
  const path = saved('odd.avi', Buffer.from(bytes.toString('latin1').replaceAll('FMP4', 'QQQQ'), 'latin1'));
  const { code, stderr, pcm } = await decode(path);
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/^acodec: warning: .*cannot decode the video \(QQQQ\).*\n$/),
  ]);
  expect(pcm.length).toBe(48_000 * 8);
});

test('--soft-only refuses, in one line, what only ffmpeg can split', async () => {
  const { code, stderr } = await acodec(['play', '--soft-only', fixture('sound.aiff', `${SOUND} -t 1`)]);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^acodec: .*no format that acodec reads.*--soft-only.*\n$/),
  ]);
});

test.each([
  ['#!AMR\n', 0x3c, 32, 0x44, 160],
  ['#!AMR-WB\n', 0x14, 33, 0x4c, 320],
])(
  'a pause in %j keeps its length, is quiet, and is no damage',
  async (magic, speech, speechBytes, noise, frameSamples) => {
    const frames = [
      ...Array(5).fill(Buffer.alloc(speechBytes, 0x55).fill(speech, 0, 1)),
      Buffer.from([noise, 1, 2, 3, 4, 0]),
      ...Array(24).fill(Buffer.from([0x7c])),
    ];
    const path = saved('memo.amr', Buffer.from(magic), ...frames);
    const { stderr, pcm } = await decode(path);
    expect([stderr, floats(pcm).length]).toEqual(['', 30 * frameSamples]);
    expectSameSound(
      pcm.subarray(0, 5 * frameSamples * 4),
      referencePcm(saved('speech.amr', Buffer.from(magic), ...frames.slice(0, 5))),
    );
    expect(
      Math.max(
        ...floats(pcm)
          .slice(-20 * frameSamples)
          .map(Math.abs),
      ),
    ).toBeLessThan(0.002);
  },
);
