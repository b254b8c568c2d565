import { beforeAll, describe, expect, test } from 'vitest';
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

const takes = new Map();
/** By the path of a take and a kind, or by the type of an encoder's own stream. */
const decoded = new Map();

beforeAll(async () => {
  const [sources, written] = [new Map(), new Map()];
  for (const { extension, mimes } of CASES) {
    const tracks = mimes.map((mime) => encode(mime));
    const take = await record(extension, tracks, TAKE_US);
    takes.set(mimes, { tracks, take });
    for (const { path, stream, format } of tracks) {
      sources.set(format.mime, { path, stream, kind: format.kind });
      written.set(take.path + format.kind, { path: take.path, kind: format.kind });
    }
  }
  for (const jobs of [sources, written]) {
    // The FLAC encoder ends with an empty packet, which ffmpeg's own decoder complains of.
    const results = decode([...jobs.values()], { damaged: jobs === sources });
    for (const [index, key] of [...jobs.keys()].entries()) decoded.set(key, results[index]);
  }
});

describe.each(CASES)('$extension with $mimes', ({ extension, mimes }) => {
  test("holds the encoder's packets, times, pictures and sound", async () => {
    const { tracks, take } = takes.get(mimes);
    const { bytes } = take;
    const isMatroska = ['.webm', '.mkv'].includes(extension);
    expect(take).toMatchObject({ durationUs: TAKE_US, sizeBytes: bytes.length, isIndexed: true });
    expect(take.estimatedBytes - bytes.length).toSatisfy((spare) => spare >= 0 && spare < 8192);
    if (!isMatroska && !['.wav', '.flac'].includes(extension))
      expect(topLevelBoxes(bytes)).toEqual(['ftyp', 'mdat', 'moov']);

    const probed = ffprobe(take.path, '-show_data_hash md5 -show_format -show_packets');
    expect(Number(probed.format.duration)).toBeCloseTo(TAKE_US / 1e6, 3);
    const ours = await extract(bytes);
    expect(ours.warnings).toEqual([]);
    expect(ours.extractor).toMatchObject({ startUs: 0, durationUs: TAKE_US });

    for (const [index, { format, samples }] of tracks.entries()) {
      const [output, reference] = [decoded.get(take.path + format.kind), decoded.get(format.mime)];
      expect(ours.extractor.tracks[index].format.mime).toBe(format.mime);
      if (format.kind === 'video') {
        expect(output).toHaveLength(40);
        expect(output).toEqual(reference);
      } else {
        const takeBytes = (4 * format.sampleRate * TAKE_US) / 1e6;
        // NUT does not mark AAC's delay, and ffmpeg does not cut it in Matroska.
        const delayBytes = format.mime === Mime.AAC ? 4 * 1024 : 0;
        const start = isMatroska ? Math.min(delayBytes, output.length - takeBytes) : 0;
        const expected = reference.subarray(delayBytes, delayBytes + takeBytes);
        expect(expected).toHaveLength(takeBytes);
        expect(md5(output.subarray(start, start + takeBytes))).toBe(md5(expected));
        // Not every version of ffmpeg ends where an edit does.
        if (isMatroska) expect(output).toHaveLength(start + takeBytes);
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
