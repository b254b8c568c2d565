import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { run } from './run.js';

const MPEG_FRAME = 1152;
/** These references read a file whole. */
const MAX_FILE_BYTES = 256 * 1024 * 1024;

const inMemory = (samples, channels, rate) => ({
  channels,
  rate,
  frames: Math.floor(samples.length / channels),
  samples: (start, count) => samples.subarray(start, start + count),
});

/** The reference decode in 16 bits that conformance streams come with, laid out as `like`. */
export function referenceBeside(path, like) {
  const beside = path.replace(/\.\w+$/, '.pcm');
  if (!existsSync(beside)) return undefined;
  const bytes = readFileSync(beside);
  const samples = Float32Array.from(
    { length: bytes.length >> 1 },
    (_, index) => bytes.readInt16LE(index * 2) / 2 ** 15,
  );
  // Some are filled up to a power of two, and some lack the last frame.
  const end = Number.isInteger(Math.log2(bytes.length)) ? like.frames * like.channels : undefined;
  return { ...inMemory(samples.subarray(0, end), like.channels, like.rate), mayLackFrames: MPEG_FRAME };
}

/** The samples of a PCM WAV file, read here straight by its specification. */
export function storedPcm(path) {
  if (statSync(path).size > MAX_FILE_BYTES) return undefined;
  const bytes = readFileSync(path);
  const [format, data] = [bytes.indexOf('fmt ') + 8, bytes.indexOf('data') + 8];
  if (!/^RIF[FX]....WAVE/s.test(bytes.toString('latin1', 0, 12)) || format < 8 || data < 8) return undefined;
  const isBigEndian = bytes[3] === 'X'.charCodeAt(0);
  const field = (offset, width) =>
    Buffer.from(bytes.subarray(offset, offset + width))[isBigEndian ? 'subarray' : 'reverse']();
  const unsigned = (offset, width) => field(offset, width).readUIntBE(0, width);
  const tag =
    unsigned(format, 2) === 0xfffe ? unsigned(format + 24, 2) || unsigned(format + 26, 2) : unsigned(format, 2);
  const channels = unsigned(format + 2, 2);
  const width = unsigned(format + 12, 2) / channels;
  if ((tag !== 1 && tag !== 3) || !Number.isInteger(width) || width < 2) return undefined;
  const read = (sample) => {
    if (tag === 3) return width === 4 ? sample.readFloatBE() : sample.readDoubleBE();
    return sample.readIntBE(0, Math.min(width, 6)) / 2 ** (8 * Math.min(width, 6) - 1);
  };
  const length = Math.floor(Math.min(unsigned(data - 4, 4), bytes.length - data) / width);
  const samples = Float32Array.from({ length }, (_, index) => read(field(data + index * width, width)));
  return inMemory(samples, channels, unsigned(format + 4, 4));
}

/** Whether the file has a FLAC STREAMINFO, in any container, whose MD5 is that of `sound`. */
export function hasFlacMd5Of(path, sound) {
  if (statSync(path).size > MAX_FILE_BYTES) return false;
  const bytes = readFileSync(path);
  const info = bytes.indexOf('fLaC') + 8;
  if (info < 8 || info + 34 > bytes.length) return false;
  const bits = ((bytes.readUInt16BE(info + 12) >> 4) & 31) + 1;
  const width = Math.ceil(bits / 8);
  const samples = sound.samples(0, sound.frames * sound.channels);
  const integers = new Uint8Array(samples.length * width).map(
    (_, index) => (samples[Math.floor(index / width)] * 2 ** (bits - 1)) >> (8 * (index % width)),
  );
  return createHash('md5').update(integers).digest('hex') === bytes.toString('hex', info + 18, info + 34);
}

/** The lengths, in audio frames, that the container states as ffprobe reads it. */
export async function statedLengths(path, audioIndex, rate) {
  const entries = 'stream=start_time,duration:format_tags=iTunSMPB:frame=pts_time';
  const args = ['-v', 'error', '-of', 'json', '-select_streams', `a:${audioIndex}`, '-read_intervals', '%+#8'];
  const { stdout } = await run('ffprobe', [...args, '-show_entries', entries, `file:${path}`]);
  const { streams = [], frames = [], format } = JSON.parse(stdout.toString() || '{}');
  const seconds = Number(streams[0]?.duration);
  // A decoder may cut a delay of its own from the start.
  const cutSeconds = frames[0]?.pts_time - streams[0]?.start_time;
  const taggedFrames = parseInt(format?.tags?.iTunSMPB?.trim().split(' ')[3], 16);
  return [seconds * rate, (seconds - cutSeconds) * rate, taggedFrames];
}
