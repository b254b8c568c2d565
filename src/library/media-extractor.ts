import type { MediaExtractor as Extractor, MediaMetadata, SyncSeekMode } from '../container/media-extractor.js';
import { openExtractor } from '../container/open-extractor.js';
import type { DataSource } from '../datasource/data-source.js';
import { openDataSource } from '../datasource/open-data-source.js';
import { MediaError } from '../foundation/errors.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';
import type { MediaSample } from '../media/media-sample.js';
import { CallQueue } from './call-queue.js';
import { describeTracks, type Track } from './tracks.js';
import { warningListener, type WarningOptions } from './warnings.js';

export interface ExtractorOptions extends WarningOptions {
  /** Never start ffmpeg, which reads the containers that acodec does not. */
  readonly softOnly?: boolean;
}

/** Splits an input into compressed samples, without holding it whole in memory. Calls take effect in their order. */
export class MediaExtractor implements AsyncIterable<MediaSample> {
  /** Those of sound and pictures. */
  readonly tracks: readonly Track[];
  private readonly calls = new CallQueue();
  private closing: Promise<unknown> | undefined;

  private constructor(
    private readonly source: DataSource,
    private readonly extractor: Extractor,
  ) {
    this.tracks = describeTracks(extractor.tracks);
    // Every track, so that a program that wants them all need not say so.
    extractor.selectTracks(this.tracks.map(({ index }) => index));
  }

  /** Takes a path, an http(s) URL, or `-` for standard input. The container is told by its content. */
  static async open(input: string, options: ExtractorOptions = {}): Promise<MediaExtractor> {
    const source = await openDataSource(input);
    try {
      const extractor = await openExtractor(source, { warn: warningListener(options), softOnly: options.softOnly });
      return new MediaExtractor(source, extractor);
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  /** Short and lower case, such as `mp4`. */
  get container(): string {
    return this.extractor.container;
  }

  /** The earliest time that any track presents. Sample and seek times are not shifted by it. */
  get startUs(): number {
    return this.extractor.startUs;
  }

  /** Counted from `startUs`. Undefined where only reading to the end would tell. */
  get durationUs(): number | undefined {
    return this.extractor.durationUs;
  }

  get isSeekable(): boolean {
    return this.extractor.seekable;
  }

  /** The track of that kind that the container marks as its default, or else the first. */
  findTrack<Kind extends TrackKind>(kind: Kind): Track<Extract<MediaFormat, { kind: Kind }>> | undefined {
    type Found = Track<Extract<MediaFormat, { kind: Kind }>>;
    const tracks = this.tracks.filter((track): track is Found => track.format.kind === kind);
    return tracks.find(({ isDefault }) => isDefault) ?? tracks[0];
  }

  /** Chooses the tracks to read, by their `index`. Once reading has begun, one that is added starts at the next seek. */
  selectTracks(trackIndexes: readonly number[]): void {
    const unknown = trackIndexes.filter((wanted) => !this.tracks.some(({ index }) => index === wanted));
    if (unknown.length > 0) throw new MediaError('invalid-operation', `there is no track ${String(unknown[0])}`);
    this.extractor.selectTracks(trackIndexes);
  }

  /** The next sample of any selected track, each track in decoding order. Undefined at the end. */
  readSample(): Promise<MediaSample | undefined> {
    return this.whileOpen(async () => {
      for (;;) {
        const item = await this.extractor.read();
        if (item?.kind !== 'endOfTrack') return item;
      }
    });
  }

  async *[Symbol.asyncIterator](): AsyncIterator<MediaSample> {
    for (let sample; (sample = await this.readSample());) yield sample;
  }

  /** Moves to a key frame and gives its time. Sound resumes a little earlier, so that its decoder has settled by then. */
  seekTo(timeUs: number, mode: SyncSeekMode = 'previousSync'): Promise<number> {
    return this.whileOpen(() => {
      if (!this.isSeekable) throw new MediaError('unsupported', 'it cannot seek');
      if (!Number.isFinite(timeUs)) throw new MediaError('invalid-operation', `cannot seek to ${timeUs}`);
      return this.extractor.seekTo(Math.round(timeUs), mode);
    });
  }

  readMetadata(): Promise<MediaMetadata> {
    return this.whileOpen(() => this.extractor.readMetadata?.() ?? { tags: new Map(), chapters: [] });
  }

  /** Also ends a read that is waiting. */
  async close(): Promise<void> {
    await (this.closing ??= Promise.all([this.extractor.close?.(), this.source.close()]));
  }

  private whileOpen<Result>(call: () => Result | Promise<Result>): Promise<Result> {
    return this.calls.run(() => {
      if (this.closing) throw new MediaError('invalid-operation', 'the MediaExtractor is closed');
      return call();
    });
  }
}
