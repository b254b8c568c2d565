import { describe, expect, test } from 'vitest';
import { WRITER_FORMATS } from '../../../src/container/writer-formats.js';
import { Mime } from '../../../src/media/mime.js';
import { md5 } from '../../support/extractor-checks.js';
import { ffprobe } from '../../support/fixtures.js';
import { decode, encode, extract, record, TAKE_US, timeErrorUs, topLevelBoxes } from './takes.js';

/** Every type of every extension is in one of these. */
const CASES = WRITER_FORMATS.flatMap(({ extensions, types }) =>
  extensions.flatMap((extension) => {
    const kinds = ['video/', 'audio/'].map((kind) => types(extension).filter((mime) => mime.startsWith(kind)));
    return Array.from({ length: Math.max(...kinds.map(({ length }) => length)) }, (_, index) => ({
      extension,
      mimes: kinds.flatMap((mimes) => mimes[index % mimes.length] ?? []),
    }));
  }),
);
/** Their packets change form on the way into a file. */
const REPACKED = [Mime.H264, Mime.HEVC, Mime.AV1];

const references = new Map();
function reference({ path, format }) {
  if (!references.has(format.mime)) references.set(format.mime, decode(path, [format.kind]));
  return references.get(format.mime);
}

describe.each(CASES)('$extension with $mimes', ({ extension, mimes }) => {
  test("holds the encoder's packets, times, pictures and sound", async () => {
    const tracks = mimes.map((mime) => encode(mime));
    const take = await record(extension, tracks, TAKE_US);
    const { bytes } = take;
    const isMatroska = ['.webm', '.mkv'].includes(extension);
    expect(take).toMatchObject({ durationUs: TAKE_US, sizeBytes: bytes.length, isIndexed: true });
    expect(take.estimatedBytes - bytes.length).toSatisfy((spare) => spare >= 0 && spare < 8192);
    if (!isMatroska && extension !== '.wav') expect(topLevelBoxes(bytes)).toEqual(['ftyp', 'mdat', 'moov']);

    const probed = ffprobe(take.path, '-show_data_hash md5 -show_format -show_packets');
    expect(Number(probed.format.duration)).toBeCloseTo(TAKE_US / 1e6, 3);
    const decoded = decode(
      take.path,
      tracks.map(({ format }) => format.kind),
    );
    expect(decoded.complaints).toBe('');
    const ours = await extract(bytes);
    expect(ours.warnings).toEqual([]);
    expect(ours.extractor).toMatchObject({ startUs: 0, durationUs: TAKE_US });

    for (const [index, track] of tracks.entries()) {
      const { format, samples } = track;
      expect(ours.extractor.tracks[index].format.mime).toBe(format.mime);
      if (format.kind === 'video') {
        expect(decoded.pictures).toHaveLength(40);
        expect(decoded.pictures).toEqual(reference(track).pictures);
      } else {
        const takeBytes = (4 * format.sampleRate * TAKE_US) / 1e6;
        // NUT does not mark AAC's delay, and ffmpeg before 6 does not cut it in Matroska.
        const delayBytes = format.mime === Mime.AAC ? 4 * 1024 : 0;
        const start = isMatroska ? Math.min(delayBytes, decoded.sound.length - takeBytes) : 0;
        const expected = reference(track).sound.subarray(delayBytes, delayBytes + takeBytes);
        expect(expected).toHaveLength(takeBytes);
        expect(md5(decoded.sound.subarray(start, start + takeBytes))).toBe(md5(expected));
        // Not every version of ffmpeg ends where an edit does.
        if (isMatroska) expect(decoded.sound).toHaveLength(start + takeBytes);
      }
      if (extension === '.wav') continue;
      const packets = probed.packets.filter((packet) => packet.stream_index === index);
      const hashes = packets.map(({ data_hash: hash }) => hash.replace('MD5:', ''));
      if (!REPACKED.includes(format.mime)) expect(hashes).toEqual(samples.map(({ data }) => md5(data)));
      expect(ours.tracks[index].map(({ data }) => md5(data))).toEqual(hashes);
      expect(ours.tracks[index].map(({ isSync }) => isSync)).toEqual(samples.map(({ isSync }) => isSync));
      // Vorbis is counted from its second block, whose time is rounded to a millisecond.
      expect(timeErrorUs(ours.tracks[index], samples)).toBeLessThanOrEqual(format.mime === Mime.VORBIS ? 500 : 0);
      const times = packets.map((packet) => ({ timeUs: Math.round((packet.pts_time ?? packet.dts_time) * 1e6) }));
      expect(timeErrorUs(times, samples)).toBeLessThanOrEqual(isMatroska ? 1000 : 1);
    }
  });
});
