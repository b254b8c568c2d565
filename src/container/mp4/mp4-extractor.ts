import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { MAX_SAMPLE_BYTES, type MediaSample } from '../../media/media-sample.js';
import {
  TRUNCATION_WARNING,
  type EndOfTrack,
  type ExtractorContext,
  type MediaExtractor,
  type MediaTrack,
  type SyncSeekMode,
} from '../media-extractor.js';
import { loadBox, readBoxHeader, type Box } from './boxes.js';
import { FragmentScanner } from './fragments.js';
import { readMovie, type Mp4Track } from './movie.js';
import { TrackCursor, type PlacedSample } from './track-cursor.js';

const SUBTITLE_HANDLERS = ['text', 'sbtl', 'subt', 'clcp'];

export async function openMp4({ reader, warn }: ExtractorContext): Promise<MediaExtractor> {
  const { moov, end } = await findMovie(reader);
  const tracks = readMovie(moov);
  const mvex = moov.find('mvex');
  const fragments = mvex && new FragmentScanner(reader, mvex, tracks, end);
  // Only the fragments tell the duration and where to seek to; a pipe shows them one at a time.
  while ((await fragments?.scanNext()) && reader.source.seekable);
  return new Mp4Extractor(reader, warn, tracks, fragments);
}

async function findMovie(reader: SourceReader): Promise<{ moov: Box; end: number }> {
  for (let header = await readBoxHeader(reader, 0); header; header = await readBoxHeader(reader, header.end)) {
    if (header.type !== 'moov') continue;
    const moov = await loadBox(reader, header);
    if (moov) return { moov, end: header.end };
  }
  throw new MediaError(
    'malformed',
    'its index (the moov box) is missing or cut short, as after an interrupted recording or download',
  );
}

class Mp4Extractor implements MediaExtractor {
  readonly container = 'mp4';
  readonly tracks: readonly MediaTrack[];
  readonly startUs: number;
  readonly durationUs: number | undefined;
  readonly seekable: boolean;
  private readonly cursors: readonly (TrackCursor | undefined)[];
  private selected: readonly number[] = [];
  /** The selected tracks that have not ended. */
  private readonly reading = new Map<number, TrackCursor>();
  private hasWarned = false;

  constructor(
    private readonly reader: SourceReader,
    private readonly warn: (message: string) => void,
    tracks: readonly Mp4Track[],
    private readonly fragments: FragmentScanner | undefined,
  ) {
    this.seekable = reader.source.seekable;
    const growing = fragments !== undefined && !this.seekable;
    this.cursors = tracks.map((track) =>
      track.formats.length > 0 && (growing || track.samples.length > 0)
        ? new TrackCursor(track, fragments !== undefined)
        : undefined,
    );
    this.tracks = tracks.map(({ handler, enabled }, index) => ({
      format: this.cursors[index]?.formats[0] ?? {
        kind: SUBTITLE_HANDLERS.includes(handler) ? 'subtitle' : 'data',
        codecName: handler,
      },
      isDefault: enabled,
    }));
    const playable = this.cursors.filter((cursor) => cursor !== undefined);
    const startUs = Math.min(...playable.map((cursor) => cursor.startUs));
    this.startUs = Number.isSafeInteger(startUs) ? startUs : 0;
    const durationUs = Math.max(...playable.map((cursor) => cursor.endUs)) - this.startUs;
    this.durationUs = !growing && Number.isSafeInteger(durationUs) ? durationUs : undefined;
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.selected = trackIndexes;
    this.reading.clear();
    for (const index of trackIndexes) if (this.cursors[index]) this.reading.set(index, this.cursors[index]);
  }

  async read(): Promise<MediaSample | EndOfTrack | undefined> {
    if (!this.seekable) {
      const hasSample = (): boolean => [...this.reading.values()].some((cursor) => cursor.peek());
      while (!hasSample() && (await this.fragments?.scanNext()));
    }
    const order = (sample: PlacedSample): number => (this.seekable ? sample.decodeTimeUs : sample.position);
    let next: { trackIndex: number; cursor: TrackCursor; sample: PlacedSample } | undefined;
    for (const [trackIndex, cursor] of this.reading) {
      const sample = cursor.peek();
      if (!sample && (this.seekable || !this.fragments)) return this.endTrack(trackIndex);
      if (sample && (!next || order(sample) < order(next.sample))) next = { trackIndex, cursor, sample };
    }
    if (!next) {
      if (this.fragments?.truncated) this.warnOnce(TRUNCATION_WARNING);
      return undefined;
    }
    const { trackIndex, cursor, sample } = next;
    if (sample.sizeBytes > MAX_SAMPLE_BYTES || !Number.isSafeInteger(sample.timeUs)) {
      this.warnOnce('its index is damaged; playing up to the damage');
      return this.endTrack(trackIndex);
    }
    const data = await this.reader.read(sample.position, sample.sizeBytes);
    if (data.length < sample.sizeBytes) {
      this.warnOnce(TRUNCATION_WARNING);
      return this.endTrack(trackIndex);
    }
    return {
      kind: 'sample',
      trackIndex,
      segment: cursor.advance(sample),
      data,
      timeUs: sample.timeUs,
      isSync: sample.isSync,
    };
  }

  seekTo(timeUs: number, mode: SyncSeekMode): Promise<number> {
    this.selectTracks(this.selected);
    const cursors = [...this.reading.values()];
    const video = cursors.find((cursor) => cursor.formats[0]?.kind === 'video');
    const syncUs = video?.seekToSync(timeUs, mode);
    // Where there is no picture, before the video begins or after it ends, the sound goes to the target itself.
    const hasPicture = video && (cursors.length === 1 || (timeUs >= video.startUs && timeUs < video.endUs));
    const landedUs = (hasPicture ? syncUs : undefined) ?? timeUs;
    for (const cursor of cursors) if (cursor !== video) cursor.seekTo(landedUs);
    return Promise.resolve(landedUs);
  }

  private endTrack(trackIndex: number): EndOfTrack {
    this.reading.delete(trackIndex);
    return { kind: 'endOfTrack', trackIndex };
  }

  private warnOnce(message: string): void {
    if (!this.hasWarned) this.warn(message);
    this.hasWarned = true;
  }
}
