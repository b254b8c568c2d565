import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';

const HEADER_BYTES = 4096;
const BLOCK_SAMPLES = 1 << 18;

/** Sound in a file of 32-bit floats, which may be larger than memory. Undefined if it holds none. */
export function openFloatWav(path) {
  if (!existsSync(path)) return undefined;
  const header = readAt(path, 0, HEADER_BYTES);
  const [format, data] = [header.bytes.indexOf('fmt '), header.bytes.indexOf('data') + 8];
  if (format < 0 || header.fileBytes <= data) return undefined;
  const channels = header.bytes.readUInt16LE(format + 10);
  return {
    channels,
    rate: header.bytes.readUInt32LE(format + 12),
    frames: Math.floor((header.fileBytes - data) / 4 / channels),
    samples(start, count) {
      const { buffer, length } = readAt(path, data + start * 4, count * 4).bytes;
      return new Float32Array(buffer, 0, length / 4);
    },
  };
}

/** What is left of a sound without its first `frames`. */
export function skipping(sound, frames) {
  const samples = (start, count) => sound.samples(start + frames * sound.channels, count);
  return { ...sound, frames: sound.frames - frames, samples };
}

/** The largest difference over `frames`. */
export function worstError(ours, theirs, frames) {
  let worst = 0;
  for (let start = 0; start < frames * ours.channels; start += BLOCK_SAMPLES) {
    const count = Math.min(BLOCK_SAMPLES, frames * ours.channels - start);
    const [a, b] = [ours.samples(start, count), theirs.samples(start, count)];
    for (let index = 0; index < count; index++)
      worst = Math.max(worst, Object.is(a[index], b[index]) ? 0 : Math.abs(a[index] - b[index]));
  }
  return worst;
}

function readAt(path, position, length) {
  const file = openSync(path, 'r');
  const bytes = Buffer.from(new ArrayBuffer(length));
  const result = {
    bytes: bytes.subarray(0, readSync(file, bytes, 0, length, position)),
    fileBytes: fstatSync(file).size,
  };
  closeSync(file);
  return result;
}
