import type { SourceReader } from '../datasource/source-reader.js';
import type { MediaFormat } from '../media/media-format.js';
import type { MediaSample } from '../media/media-sample.js';
import type { SubtitleSample, TextFormat } from '../media/timed-text.js';

/** A track that no codec takes: subtitles, timed metadata and the like. */
interface OtherTrackFormat {
  readonly kind: 'subtitle' | 'data';
  /** The container's word for it. */
  readonly codecName: string;
}

export interface MediaTrack {
  /** Of its first segment. */
  readonly format: MediaFormat | OtherTrackFormat;
  readonly language?: string;
  readonly title?: string;
  /** The container marks it as enabled, or as the one to play. */
  readonly isDefault: boolean;
  /** Subtitles for those who know the language too, such as for signs. */
  readonly isForced?: boolean;
  /** Present for the subtitle tracks that `readSubtitles` can read. */
  readonly textFormat?: TextFormat;
}

export interface Chapter {
  /** On the same timeline as samples. */
  readonly startUs: number;
  readonly title: string;
}

export interface CoverArt {
  readonly mime: string;
  readonly data: Uint8Array;
}

/** Text here comes straight from the file: make it printable before showing it. */
export interface MediaMetadata {
  /** Keys are lower case, and the common ones are title, artist, album, album_artist, date, track, genre, comment. */
  readonly tags: ReadonlyMap<string, string>;
  readonly chapters: readonly Chapter[];
  /** Never listed among the tracks. */
  readonly coverArt?: CoverArt;
}

/** A selected track has no more samples, though others may. Containers that cannot know this never say it. */
export interface EndOfTrack {
  readonly kind: 'endOfTrack';
  readonly trackIndex: number;
}

/** Which sync sample a seek lands on. Where there is none on the side asked for, the nearest on the other is taken. */
export type SyncSeekMode = 'previousSync' | 'nextSync' | 'closestSync';

/** After a seek, sound resumes at least this long before the landing time, so that its decoder has settled by then. */
export const AUDIO_PREROLL_US = 200_000;
/** Where no index lists subtitles, a cue that began up to this long before a seek's target is still found. */
export const SUBTITLE_LOOK_BACK_US = 15_000_000;

/**
 * Splits a container into samples, without ever holding it whole in memory.
 * The caller awaits each call before the next. Every failure is a MediaError. A `read` or `seekTo` may fail just because
 * the source's reads were cancelled, so the next `seekTo` must work as if it had not.
 */
export interface MediaExtractor {
  /** Short and lower case, such as `mp4`. */
  readonly container: string;
  /** Present where a program other than acodec does the splitting. */
  readonly demuxer?: 'ffmpeg';
  readonly tracks: readonly MediaTrack[];
  /** The earliest time that any audio or video track presents. Sample and seek times are not shifted by it. */
  readonly startUs: number;
  /** Counted from `startUs`. Undefined where only reading to the end would tell. */
  readonly durationUs: number | undefined;
  readonly seekable: boolean;

  /** Read only when asked for, since chapter titles may lie all over the file. It does not move the read position. */
  readMetadata?(): Promise<MediaMetadata>;

  /** Chooses the audio and video tracks to read; none is selected at first. A track added later starts at the next seek. */
  selectTracks(trackIndexes: readonly number[]): void;

  /**
   * The next sample of any selected track, each track in decoding order and the tracks close together in time.
   * Gives undefined at the end. Damage is skipped where the format allows, and a truncated file ends early;
   * either gives one warning and no rejection.
   */
  read(): Promise<MediaSample | EndOfTrack | undefined>;

  /**
   * Moves to a sync sample of the selected video track and gives its time; where only sound is present at `timeUs`,
   * gives `timeUs` itself.
   * Selected audio tracks resume AUDIO_PREROLL_US or more before that time, as far as their codec needs, or at their start.
   */
  seekTo(timeUs: number, mode: SyncSeekMode): Promise<number>;

  /**
   * The samples of a subtitle track that show in a short stretch at the place being played. It may be called while
   * another call is waiting, and does not move the read position. What `read` has not reached yet may be missing.
   */
  readSubtitles?(trackIndex: number, fromUs: number, toUs: number): Promise<SubtitleSample[]>;

  /** Ends any process that it runs, at any time. The source stays open. */
  close?(): Promise<void>;
}

export interface ExtractorContext {
  readonly reader: SourceReader;
  /** Reports, in one line and without the input's name, something wrong that playback survives. */
  readonly warn: (message: string) => void;
}

export const TRUNCATION_WARNING = 'it is cut short; playing what is there';

export const CERTAIN_SCORE = 100;

/** A container that acodec reads by itself. */
export interface ContainerFormat {
  /**
   * How sure it is, from content alone, that the source is of this format: 0 for not at all, 100 for a signature in
   * its place, and between for evidence such as a run of frame headers.
   */
  sniff(reader: SourceReader): Promise<number>;
  /** Rejects with kind `unsupported` for a feature that it does not know. */
  open(context: ExtractorContext): Promise<MediaExtractor>;
}
