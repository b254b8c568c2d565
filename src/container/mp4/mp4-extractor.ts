import type { SourceReader } from '../../datasource/source-reader.js';
import { MAX_SAMPLE_BYTES, type MediaSample } from '../../media/media-sample.js';
import type { SubtitleSample } from '../../media/timed-text.js';
import {
  TRUNCATION_WARNING,
  type EndOfTrack,
  type ExtractorContext,
  type MediaExtractor,
  type MediaMetadata,
  type MediaTrack,
  type SyncSeekMode,
} from '../media-extractor.js';
import type { Box } from './boxes.js';
import type { FragmentIndex } from './fragment-index.js';
import type { Mp4Track } from './movie.js';
import { TextSamples } from './text-samples.js';
import { TrackCursor, type EditedSample } from './track-cursor.js';
import { PIPE_REACH_BYTES, type TrackSurvey } from './track-survey.js';

const SUBTITLE_HANDLERS = ['text', 'sbtl', 'subt', 'subp', 'clcp'];
const DAMAGE_WARNING = 'its index is damaged; playing what can be found';

export interface OpenedMovie {
  readonly moov: Box;
  readonly tracks: readonly Mp4Track[];
  /** Of the audio and video tracks. */
  readonly surveys: ReadonlyMap<Mp4Track, TrackSurvey>;
  readonly index: FragmentIndex;
  /** For where the end of the samples is not known. */
  readonly statedDurationUs: number | undefined;
}

interface Reading {
  readonly trackIndex: number;
  readonly cursor: TrackCursor;
}

interface Candidate extends Reading {
  readonly sample: EditedSample;
}

const isCredible = ({ indexed, timeUs }: EditedSample): boolean =>
  indexed.sizeBytes <= MAX_SAMPLE_BYTES && Number.isSafeInteger(timeUs);

/** Merges the tracks of an opened file into one stream of samples. */
export class Mp4Extractor implements MediaExtractor {
  readonly container = 'mp4';
  readonly tracks: readonly MediaTrack[];
  readonly startUs: number;
  readonly durationUs: number | undefined;
  readonly seekable: boolean;
  private readonly reader: SourceReader;
  private readonly cursors: readonly (TrackCursor | undefined)[];
  private selected: readonly number[] = [];
  /** The selected tracks that have not ended. */
  private reading: readonly Reading[] = [];
  private readonly text: TextSamples;
  private hasWarned = false;

  constructor(
    private readonly context: ExtractorContext,
    private readonly movie: OpenedMovie,
  ) {
    const { tracks, surveys, index } = movie;
    this.reader = context.reader;
    this.seekable = this.reader.source.seekable;
    this.text = new TextSamples(this.reader, index, tracks);
    index.onFragment = (fragment) => this.text.add(fragment);
    const holdsMedia = [...surveys.values()].some(({ isEmpty }) => !isEmpty);
    this.cursors = tracks.map((track) => {
      const survey = surveys.get(track);
      // An empty track is listed as data, so that it is never chosen over one with samples.
      return survey && !(survey.isEmpty && holdsMedia) ? new TrackCursor(track, survey, index) : undefined;
    });
    this.tracks = tracks.map(({ handler, codecName, enabled, isChapters, language, textFormat }, trackIndex) => ({
      format: this.cursors[trackIndex]?.survey.formats[0] ?? {
        kind: SUBTITLE_HANDLERS.includes(handler) && !isChapters ? 'subtitle' : 'data',
        codecName,
      },
      isDefault: enabled,
      language,
      textFormat,
    }));
    const playable = this.cursors.filter((cursor) => cursor !== undefined);
    const startUs = Math.min(...playable.map((cursor) => cursor.startUs));
    this.startUs = Number.isSafeInteger(startUs) ? startUs : 0;
    const measuredUs = Math.max(...playable.map((cursor) => cursor.endUs)) - this.startUs;
    this.durationUs = [measuredUs, movie.statedDurationUs].find((us) => Number.isSafeInteger(us) && us! >= 0);
  }

  async readMetadata(): Promise<MediaMetadata> {
    const { moov, tracks } = this.movie;
    const [{ readTags }, { readChapters }] = await Promise.all([import('./tags.js'), import('./chapters.js')]);
    return { ...readTags(moov), chapters: await readChapters(this.reader, moov, tracks) };
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.selected = trackIndexes;
    this.reading = [...new Set(trackIndexes)].flatMap((trackIndex) => {
      const cursor = this.cursors[trackIndex];
      return cursor ? [{ trackIndex, cursor }] : [];
    });
  }

  read(): Promise<MediaSample | EndOfTrack | undefined> {
    const sample = this.reading.length === 1 ? this.readAtOnce(this.reading[0]!) : undefined;
    return sample ? Promise.resolve(sample) : this.readAny();
  }

  /** The cheap way for the many small samples of sound on its own, where the next is in memory. */
  private readAtOnce({ trackIndex, cursor }: Reading): MediaSample | EndOfTrack | undefined {
    const sample = cursor.prepareAtOnce() && !cursor.hasMetDamage ? cursor.next : undefined;
    if (!sample || !isCredible(sample)) return undefined;
    const data = this.reader.peek(sample.indexed.position, sample.indexed.sizeBytes);
    return data && this.take({ trackIndex, cursor, sample }, data);
  }

  private async readAny(): Promise<MediaSample | EndOfTrack | undefined> {
    while (this.reading.length > 0) {
      const candidates: Candidate[] = [];
      for (const { trackIndex, cursor } of this.reading) {
        if (!cursor.prepareAtOnce()) await cursor.prepare(this.seekable);
        if (cursor.hasMetDamage) this.warnOnce(DAMAGE_WARNING);
        if (cursor.hasEnded) return this.endTrack(trackIndex);
        if (cursor.next) candidates.push({ trackIndex, cursor, sample: cursor.next });
      }
      if (candidates.length > 0) {
        const earliest = candidates.reduce((best, other) =>
          other.sample.orderUs < best.sample.orderUs ? other : best,
        );
        const chosen = this.seekable ? earliest : await this.chooseInPipe(candidates, earliest);
        const { position, sizeBytes } = chosen.sample.indexed;
        if (!isCredible(chosen.sample)) {
          this.warnOnce(DAMAGE_WARNING);
          return this.endTrack(chosen.trackIndex);
        }
        return this.take(
          chosen,
          this.reader.peek(position, sizeBytes) ?? (await this.reader.read(position, sizeBytes)),
        );
      }
      // From a pipe, all tracks finish one fragment before any goes on to the next.
      for (const { cursor } of this.reading) await cursor.enterNextFragment();
    }
    if (this.movie.index.moofs?.isTruncated) this.warnOnce(TRUNCATION_WARNING);
    return undefined;
  }

  readSubtitles(trackIndex: number, fromUs: number, toUs: number): Promise<SubtitleSample[]> {
    return this.text.between(this.movie.tracks[trackIndex]!, fromUs, toUs);
  }

  async seekTo(timeUs: number, mode: SyncSeekMode): Promise<number> {
    this.selectTracks(this.selected);
    const cursors = this.reading.map(({ cursor }) => cursor);
    const video = cursors.find((cursor) => cursor.isVideo);
    const syncUs = await video?.seekToSync(timeUs, mode);
    // Where there is no picture, before the video begins or after it ends, the sound goes to the target itself.
    const hasEnded = video?.survey.endTime !== undefined && timeUs >= video.endUs;
    const hasPicture = video && (cursors.length === 1 || (timeUs >= video.startUs && !hasEnded));
    const landedUs = (hasPicture ? syncUs : undefined) ?? timeUs;
    for (const cursor of cursors) if (cursor !== video) await cursor.seekTo(landedUs);
    return landedUs;
  }

  /** The earliest in time, unless reading it would leave another track's bytes behind. */
  private async chooseInPipe(candidates: readonly Candidate[], earliest: Candidate): Promise<Candidate> {
    const { source } = this.reader;
    const positionOf = ({ sample }: Candidate): number => sample.indexed.position;
    const nearest = candidates.reduce((best, other) => (positionOf(other) < positionOf(best) ? other : best));
    const reachBytes = positionOf(earliest) + earliest.sample.indexed.sizeBytes - positionOf(nearest);
    if (earliest === nearest || reachBytes <= PIPE_REACH_BYTES) return earliest;
    // A fragmented stream may be endless, and its tracks are never further apart than one fragment.
    if (this.movie.index.moofs || !source.keepEverything) return nearest;
    await source.keepEverything();
    return earliest;
  }

  private take({ trackIndex, cursor, sample }: Candidate, data: Uint8Array): MediaSample | EndOfTrack {
    const { position, sizeBytes, isSync } = sample.indexed;
    const { timeUs } = sample;
    this.text.reachedPosition = position + sizeBytes;
    if (data.length < sizeBytes) {
      this.warnOnce(TRUNCATION_WARNING);
      return this.endTrack(trackIndex);
    }
    return { kind: 'sample', trackIndex, segment: cursor.advance(sample), data, timeUs, isSync };
  }

  private endTrack(trackIndex: number): EndOfTrack {
    this.reading = this.reading.filter((reading) => reading.trackIndex !== trackIndex);
    return { kind: 'endOfTrack', trackIndex };
  }

  private warnOnce(message: string): void {
    if (!this.hasWarned) this.context.warn(message);
    this.hasWarned = true;
  }
}
