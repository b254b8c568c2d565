import type { SourceReader } from '../../datasource/source-reader.js';
import { ticksToUs, US_PER_SECOND } from '../../foundation/time.js';
import type { MediaFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { mpegAudioMime } from './audio-config.js';
import type { FragmentIndex } from './fragment-index.js';
import type { Mp4Track } from './movie.js';
import { MAX_REORDER_FRAMES, takeSamples, type IndexedSample } from './sample-list.js';

/** The first frames of a video track are looked at this far, where the fragments already read have so many. */
const SURVEY_FRAMES = 300;
const MAX_SURVEY_FRAGMENTS = 64;
/** How far apart the bytes that are wanted from a pipe may lie. It is well within what a pipe can go back by. */
export const PIPE_REACH_BYTES = 4 * 1024 * 1024;

/** What the first and last samples of a track tell. Times are in its ticks, before edits. */
export interface TrackSurvey {
  /** The track's own, completed by what only its samples tell. */
  readonly formats: readonly MediaFormat[];
  /** The earliest presentation time. Undefined where the track has not begun within the first fragments. */
  readonly firstTime: number | undefined;
  /** How far presentation runs behind decoding. */
  readonly decodeLead: number;
  /** The end of presentation, where it is known. */
  readonly endTime: number | undefined;
  /** It is known to have no samples. */
  readonly isEmpty: boolean;
}

/** Looks at the start of each track and, where that is quick, its end. */
export async function surveyTracks(
  reader: SourceReader,
  tracks: readonly Mp4Track[],
  index: FragmentIndex,
): Promise<Map<Mp4Track, TrackSurvey>> {
  const { heads, sawAll } = await readHeads(reader, tracks, index);
  const begun = tracks.filter((track) => heads.get(track)!.length > 0).map(({ id }) => id);
  const ends = reader.source.seekable || sawAll ? await index.findEnds(begun) : undefined;
  const surveys = new Map<Mp4Track, TrackSurvey>();
  for (const [track, head] of heads) {
    const completed = new Map<MediaFormat, MediaFormat>();
    const layer = await findMpegLayer(reader, track, head[0], index.origin.end);
    const frames = track.formats[0]?.kind === 'video' ? describeFrames(track, head) : {};
    for (const format of track.formats) {
      completed.set(format, { ...format, ...frames, ...(layer && format.mime === Mime.MP3 && { mime: layer }) });
    }
    const firstTime = head[0] && Math.min(...head.map((sample) => sample.presentationTime));
    const inMoov = track.samples.length > 0 ? track.samples.presentationEnd : undefined;
    surveys.set(track, {
      formats: track.formats.map((format) => completed.get(format)!),
      firstTime,
      decodeLead: (firstTime ?? 0) - (head[0]?.decodeTime ?? 0),
      endTime: ends && (ends.get(track.id) ?? inMoov),
      isEmpty: sawAll && head.length === 0,
    });
  }
  return surveys;
}

async function readHeads(
  { source }: SourceReader,
  tracks: readonly Mp4Track[],
  index: FragmentIndex,
): Promise<{ heads: Map<Mp4Track, IndexedSample[]>; sawAll: boolean }> {
  const heads = new Map(tracks.map((track) => [track, [] as IndexedSample[]]));
  for (let fragment = index.origin, count = 0; ; count++) {
    let wantsMore = false;
    let longestUs = 0;
    for (const [{ id, formats, timescale }, head] of heads) {
      const isVideo = formats[0]?.kind === 'video';
      for (const list of fragment.lists.get(id) ?? []) {
        head.push(...takeSamples(list, 0, (isVideo ? SURVEY_FRAMES : 1) - head.length));
      }
      wantsMore ||= head.length < (isVideo ? MAX_REORDER_FRAMES : 1);
      const spanTicks = head[0] ? (fragment.endTimes.get(id) ?? 0) - head[0].decodeTime : 0;
      longestUs = Math.max(longestUs, ticksToUs(spanTicks, timescale));
    }
    if (!index.moofs) return { heads, sawAll: true };
    // A live stream must not wait for a track that may never come.
    const pipeHasWaited =
      fragment.dataEnd - index.origin.end > PIPE_REACH_BYTES || (count >= tracks.length && longestUs >= US_PER_SECOND);
    if (!wantsMore || count === MAX_SURVEY_FRAGMENTS || (!source.seekable && pipeHasWaited)) {
      return { heads, sawAll: false };
    }
    const next = await index.after(fragment);
    if (!next) return { heads, sawAll: true };
    fragment = next;
  }
}

async function findMpegLayer(
  reader: SourceReader,
  { formats }: Mp4Track,
  first: IndexedSample | undefined,
  moovEnd: number,
): Promise<string | undefined> {
  if (!first || formats[0]?.mime !== Mime.MP3 || formats[0].encrypted) return undefined;
  const isInReach = reader.source.seekable || first.position - moovEnd < PIPE_REACH_BYTES;
  return isInReach ? mpegAudioMime(await reader.read(first.position, 2)) : undefined;
}

function describeFrames(
  { samples, timescale }: Mp4Track,
  head: readonly IndexedSample[],
): { frameRate?: number; reorderFrames: number } {
  let reorderFrames = 0;
  for (const [index, { presentationTime }] of head.entries()) {
    const before = head.slice(Math.max(0, index - MAX_REORDER_FRAMES), index);
    reorderFrames = Math.max(reorderFrames, before.filter((other) => other.presentationTime > presentationTime).length);
  }
  const [count, span] =
    samples.length >= head.length
      ? [samples.length, samples.endTime]
      : [head.length, head.reduce((sum, sample) => sum + sample.duration, 0)];
  return { frameRate: span > 0 ? (count * timescale) / span : undefined, reorderFrames };
}
