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
import { fixture, scratchPath } from '../../support/fixtures.js';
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
const DELAY_FRAMES = { [Mime.AAC]: 1024, [Mime.OPUS]: 312, [Mime.VORBIS]: 128 };
/** No AMR encoder is sure to be installed, and any bits after a frame's header decode. */
const AMR = {
  [Mime.AMR_NB]: { magic: '#!AMR\n', header: 0x3c, bodyBytes: 31, sampleRate: 8000 },
  [Mime.AMR_WB]: { magic: '#!AMR-WB\n', header: 0x44, bodyBytes: 60, sampleRate: 16000 },
};

const encoded = new Map();

/** A track as an encoder gives it: its format, its samples, and the `path` of a file that ffmpeg decodes it from. */
export function encode(mime, options = '') {
  if (!encoded.has(mime + options)) encoded.set(mime + options, runEncoder(mime, options));
  return encoded.get(mime + options);
}

function runEncoder(mime, options) {
  if (AMR[mime]) return makeAmr(mime);
  const isVideo = mime.startsWith('video/');
  const source = isVideo ? 'testsrc2=s=128x96:r=25:d=1.6 -g 15' : 'sine=r=48000:d=1.6:b=4';
  const path = fixture('encoded.nut', `-f lavfi -i ${source} -c ${ENCODERS[mime]} ${options} -flags +global_header`);
  const frames = [];
  new NutReader((frame) => frame.sizeBytes > 0 && frames.push({ ...frame, data: Buffer.concat(frame.parts) })).push(
    readFileSync(path),
  );
  const { video, audio, codecConfig } = frames[0].stream;
  const format = { kind: isVideo ? 'video' : 'audio', mime, codecConfig, ...video, ...audio };
  if (isVideo) return { path, format: { ...format, frameRate: 25 }, samples: timePictures(frames) };
  if (mime === Mime.PCM) format.pcmEncoding = /pcm_(\w+)/.exec(options)?.[1] ?? 's16le';
  return { path, format, samples: timeSound(format, frames) };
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
  return { path, format: { kind: 'audio', mime, sampleRate, channelCount: 1 }, samples };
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

/** What ffmpeg decodes: a hash for each picture, the sound as floats, and all that it complains of. */
export function decode(path, kinds) {
  const sound = scratchPath('sound.raw');
  const outputs = {
    video: ['-map', '0:v', '-vsync', 'passthrough', '-f', 'framemd5', '-'],
    audio: ['-map', '0:a', '-f', 'f32le', sound],
  };
  const args = ['-v', 'error', '-nostdin', '-threads', '1', '-i', path, ...kinds.flatMap((kind) => outputs[kind])];
  const { stdout, stderr, status } = spawnSync('ffmpeg', args, { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  const pictures = stdout.match(/[0-9a-f]{32}$/gm) ?? [];
  return { pictures, sound: kinds.includes('audio') ? readFileSync(sound) : undefined, complaints: stderr };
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
