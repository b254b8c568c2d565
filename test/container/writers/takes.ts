import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import fc from 'fast-check';
import { expect } from 'vitest';
import { openExtractor } from '../../../src/container/open-extractor.js';
import { RecordingFile } from '../../../src/container/recording-file.js';
import { planRepair } from '../../../src/container/repair-formats.js';
import { WRITER_FORMATS } from '../../../src/container/writer-formats.js';
import { SourceReader } from '../../../src/datasource/source-reader.js';
import { NutReader } from '../../../src/ffmpeg/nut/nut-reader.js';
import { parseFlacFrameHeader } from '../../../src/media/codec-config/flac.js';
import { parseVorbisConfig, VorbisPacketTimer } from '../../../src/media/codec-config/vorbis.js';
import { Mime } from '../../../src/media/mime.js';
import { readTracks } from '../../support/extractor-checks.js';
import { fixture, passthrough, scratchPath } from '../../support/fixtures.js';
import { MemorySource } from '../../support/memory-source.js';

export const TAKE_US = 1_600_000;

const ENCODERS = {
  [Mime.H264]: 'libx264 -preset veryfast -bf 2 -x264-params b-adapt=0',
  [Mime.HEVC]: 'libx265 -preset ultrafast -x265-params log-level=none',
  [Mime.VP8]: 'libvpx -deadline realtime',
  [Mime.VP9]: 'libvpx-vp9 -deadline realtime -cpu-used 8',
  [Mime.AV1]: 'libaom-av1 -usage realtime -cpu-used 8',
  [Mime.MPEG4]: 'mpeg4 -bf 2',
  [Mime.H263]: 'h263',
  [Mime.AAC]: 'aac -aac_pns 0',
  [Mime.OPUS]: 'libopus',
  [Mime.VORBIS]: 'libvorbis',
  [Mime.FLAC]: 'flac',
  [Mime.PCM]: 'pcm_s16le',
};
/** Starting ffmpeg costs more than encoding these, so one file holds them all. */
const STREAMS = [
  ...Object.keys(ENCODERS).map((mime) => ({ mime, variant: 'usual', options: '' })),
  ...[Mime.H264, Mime.VP9, Mime.AV1].map((mime) => ({ mime, variant: 'deep', options: '-pix_fmt yuv422p10le' })),
  ...['u8', 's24le'].map((variant) => ({ mime: Mime.PCM, variant, options: `-c pcm_${variant}` })),
  { mime: Mime.PCM, variant: 'f32le', options: '-c pcm_f32le -ac 6' },
];
const DELAY_FRAMES = { [Mime.AAC]: 1024, [Mime.OPUS]: 312, [Mime.VORBIS]: 128 };
/** No AMR encoder is sure to be installed, and any bits after a frame's header decode. */
const AMR = {
  [Mime.AMR_NB]: { magic: '#!AMR\n', header: 0x3c, bodyBytes: 31, sampleRate: 8000 },
  [Mime.AMR_WB]: { magic: '#!AMR-WB\n', header: 0x44, bodyBytes: 60, sampleRate: 16000 },
};

const framesOfStreams = STREAMS.map(() => []);

/** A track as an encoder gives it: its format and samples, and the `path` and `stream` where ffmpeg finds it. */
export function encode(mime, variant = 'usual') {
  if (AMR[mime]) return makeAmr(mime);
  const outputs = STREAMS.map(({ mime, options }, index) => {
    const isVideo = mime.startsWith('video/');
    const flags = `-c ${ENCODERS[mime]} ${options} -threads 1 ${isVideo ? '-g 15' : ''}`;
    return `-map ${isVideo ? 0 : 1} ${flags.replace(/(?<=^| )-\S+/g, `$&:${index}`)}`;
  });
  const inputs = '-f lavfi -i testsrc2=s=128x96:r=25:d=1.6 -f lavfi -i sine=r=48000:d=1.6:b=4';
  const path = fixture('encoded.nut', `${inputs} ${outputs.join(' ')} -flags +global_header`);
  if (framesOfStreams[0].length === 0) {
    const add = (frame) => framesOfStreams[frame.stream.index].push({ ...frame, data: Buffer.concat(frame.parts) });
    new NutReader((frame) => frame.sizeBytes > 0 && add(frame)).push(readFileSync(path));
  }
  const stream = STREAMS.findIndex((other) => other.mime === mime && other.variant === variant);
  const frames = framesOfStreams[stream];
  const { video, audio, codecConfig } = frames[0].stream;
  const format = { kind: video ? 'video' : 'audio', mime, codecConfig, ...video, ...audio };
  if (video) return { path, stream, format: { ...format, frameRate: 25 }, samples: timePictures(frames) };
  if (mime === Mime.PCM) format.pcmEncoding = variant === 'usual' ? 's16le' : variant;
  return { path, stream, format, samples: timeSound(format, frames) };
}

function timePictures(frames) {
  const times = frames.map(({ timeUs }) => timeUs - frames[0].timeUs);
  const sorted = times.toSorted((one, other) => one - other);
  let lag = 0;
  while (times.some((timeUs, index) => sorted[index - lag] > timeUs)) lag++;
  return frames.map(({ data, isSync }, index) => {
    const decodeTimeUs = sorted[index - lag] ?? (index - lag) * 40_000;
    return { data, isSync, timeUs: times[index], decodeTimeUs, durationUs: 40_000 };
  });
}

function timeSound({ mime, codecConfig, sampleRate, channelCount, pcmEncoding }, frames) {
  const vorbis = mime === Mime.VORBIS && new VorbisPacketTimer(parseVorbisConfig(codecConfig));
  const measure = (data) => {
    if (pcmEncoding) return data.length / channelCount / (parseInt(pcmEncoding.slice(1)) / 8);
    if (mime === Mime.FLAC) return parseFlacFrameHeader(data).blockFrames;
    return vorbis ? vorbis.measure(data) : mime === Mime.AAC ? 1024 : 960;
  };
  let frame = -(DELAY_FRAMES[mime] ?? 0);
  const toUs = () => Math.round((frame * 1e6) / sampleRate) + 0;
  return frames.map(({ data }) => {
    const timeUs = toUs();
    frame += measure(data);
    return { data, isSync: true, timeUs, decodeTimeUs: timeUs, durationUs: toUs() - timeUs };
  });
}

function makeAmr(mime) {
  const { magic, header, bodyBytes, sampleRate } = AMR[mime];
  const bodies = fc.sample(fc.uint8Array({ minLength: bodyBytes, maxLength: bodyBytes }), { seed: 1, numRuns: 80 });
  const samples = steady(80, 20_000, (index) => Uint8Array.of(header, ...bodies[index]));
  const path = scratchPath('encoded.amr');
  writeFileSync(path, Buffer.concat([Buffer.from(magic), ...samples.map(({ data }) => data)]));
  return { path, stream: 0, format: { kind: 'audio', mime, sampleRate, channelCount: 1 }, samples };
}

/** Sync samples at a steady rate. */
export function steady(count, durationUs, dataOf) {
  return Array.from({ length: count }, (_, index) => {
    const timeUs = Math.round(index * durationUs);
    return { data: dataOf(index), isSync: true, timeUs, decodeTimeUs: timeUs, durationUs: Math.round(durationUs) };
  });
}

export function shifted(track, byUs) {
  const move = (sample) => ({ ...sample, timeUs: sample.timeUs + byUs, decodeTimeUs: sample.decodeTimeUs + byUs });
  return { ...track, samples: track.samples.map(move) };
}

/** Pairs of a track index and a sample, in decoding order. */
export function interleave(tracks) {
  return tracks
    .flatMap(({ samples }, index) => samples.map((sample) => [index, sample]))
    .sort(([, one], [, other]) => one.decodeTimeUs - other.decodeTimeUs);
}

export function createWriter(handle, extension, tracks) {
  return WRITER_FORMATS.find(({ extensions }) => extensions.includes(extension)).create(handle, extension, tracks);
}

/** Writes a whole take to a real file. `interrupted` is the file as it was just before it was finished. */
export async function record(extension, tracks, endUs?) {
  const path = scratchPath(`take${extension}`);
  const writer = await createWriter(await open(path, 'wx+'), extension, tracks);
  for (const [index, sample] of interleave(tracks)) await writer.writeSample(index, sample);
  const interrupted = readFileSync(path);
  const estimatedBytes = writer.sizeBytes;
  return { path, interrupted, estimatedBytes, ...(await writer.finish(endUs)), bytes: readFileSync(path) };
}

export function saved(name, bytes) {
  const path = scratchPath(name);
  writeFileSync(path, bytes);
  return path;
}

/**
 * Has one ffmpeg decode many streams, which it must do without a complaint unless they are `damaged`. `stream` is an
 * index, and by default the first of the `kind`. Gives for each the hashes of its pictures, or its sound as floats.
 */
export function decode(jobs, { damaged = false } = {}) {
  const paths = [...new Set(jobs.map(({ path }) => path))];
  const outputs = jobs.map(() => scratchPath('decoded'));
  const args = jobs.flatMap(({ path, kind, stream = kind[0] }, index) => [
    ...['-map', `${paths.indexOf(path)}:${stream}`, '-threads', '1'],
    ...(kind === 'video' ? passthrough().split(' ') : []),
    ...['-f', kind === 'video' ? 'framemd5' : 'f32le', outputs[index]],
  ]);
  const inputs = paths.flatMap((path) => ['-threads', '1', '-i', path]);
  const { stderr, status } = spawnSync('ffmpeg', ['-v', 'error', '-nostdin', ...inputs, ...args], { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  if (!damaged) expect(stderr).toBe('');
  return jobs.map(({ kind }, index) =>
    kind === 'video' ? readFileSync(outputs[index], 'utf8').match(/[0-9a-f]{32}$/gm) : readFileSync(outputs[index]),
  );
}

/** Reads a file's bytes with acodec's own extractor. */
export async function extract(bytes) {
  const warnings = [];
  const extractor = await openExtractor(new MemorySource(bytes), { warn: (text) => warnings.push(text) });
  extractor.selectTracks(extractor.tracks.map((_, index) => index));
  return { extractor, warnings, tracks: await readTracks(extractor) };
}

/** Repairs a file's bytes in memory. Gives undefined if they need no repair. */
export async function repairBytes(bytes, extension) {
  const plan = await planRepair(new SourceReader(new MemorySource(bytes)), bytes.length);
  if (!plan) return undefined;
  const disk = new MemoryDisk();
  return { ...(await plan(new RecordingFile(disk), extension)), bytes: disk.bytes };
}

/** A file handle over memory, which notes each change and fills up like a disk: first a short write, then ENOSPC. */
export class MemoryDisk {
  bytes = Buffer.alloc(0);
  readonly changes = [];
  isClosed = false;

  constructor(readonly capacityBytes = Infinity) {}

  async writev(parts, position) {
    if (position >= this.capacityBytes) throw Object.assign(new Error('full'), { code: 'ENOSPC' });
    const data = Buffer.concat(parts).subarray(0, this.capacityBytes - position);
    this.changes.push({ before: this.bytes, position, data });
    this.bytes = overwritten(this.bytes, position, data);
    return { bytesWritten: data.length };
  }

  async truncate(sizeBytes) {
    this.bytes = this.bytes.subarray(0, sizeBytes);
  }

  async datasync() {
    this.changes.push('sync');
  }

  async close() {
    this.isClosed = true;
  }
}

export function overwritten(bytes, position, data) {
  const result = Buffer.concat([bytes], Math.max(bytes.length, position + data.length));
  result.set(data, position);
  return result;
}

/** The largest distance between the times of two lists of samples, which must be equally long. */
export function timeErrorUs(actual, expected) {
  expect(actual).toHaveLength(expected.length);
  return Math.max(0, ...actual.map(({ timeUs }, index) => Math.abs(timeUs - expected[index].timeUs)));
}

export function topLevelBoxes(bytes) {
  const types = [];
  for (let offset = 0; offset < bytes.length; offset += bytes.readUInt32BE(offset)) {
    types.push(bytes.toString('latin1', offset + 4, offset + 8));
  }
  return types;
}
