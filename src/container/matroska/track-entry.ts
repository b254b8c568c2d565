import { MediaError } from '../../foundation/errors.js';
import { Id, TrackType } from '../../media/ebml/element-ids.js';
import { MAX_TRACKS } from '../../media/media-sample.js';
import { isUnknownType } from '../../media/mime.js';
import type { MediaTrack } from '../media-extractor.js';
import { readAudioFormat } from './audio-format.js';
import { ContentEncoding } from './content-encoding.js';
import type { Element } from './ebml.js';
import { readTextFormat } from './subtitle-blocks.js';
import { readVideoFormat } from './video-format.js';

/** A longer delay, pre-roll or frame is taken for damage, and ignored. */
const MAX_DURATION_NS = 3600e9;

export interface TrackEntry {
  /** What blocks call it. */
  readonly number: number;
  readonly track: MediaTrack;
  readonly encoding: ContentEncoding;
  /** Here and below, 0 where the track does not say. */
  readonly defaultDurationNs: number;
  readonly codecDelayNs: number;
  readonly seekPreRollNs: number;
}

export function readTrackEntries(tracks: Element | undefined): TrackEntry[] {
  const entries = tracks?.children(Id.TRACK_ENTRY, MAX_TRACKS + 1) ?? [];
  if (entries.length === 0) throw new MediaError('malformed', 'its list of tracks is missing or damaged');
  if (entries.length > MAX_TRACKS) throw new MediaError('limit', `it has more than ${MAX_TRACKS} tracks`);
  return entries.map(readTrackEntry);
}

function readTrackEntry(entry: Element): TrackEntry {
  const durationNs = (id: number): number => {
    const value = entry.uint(id) ?? 0;
    return value <= MAX_DURATION_NS ? value : 0;
  };
  const encoding = new ContentEncoding(entry);
  const defaultDurationNs = durationNs(Id.DEFAULT_DURATION);
  const language = entry.text(Id.LANGUAGE_BCP47) ?? entry.text(Id.LANGUAGE) ?? 'eng';
  const format = readFormat(entry, encoding, defaultDurationNs);
  return {
    number: entry.uint(Id.TRACK_NUMBER) ?? 0,
    track: {
      format,
      ...(format.kind === 'subtitle' && {
        isForced: entry.uint(Id.FLAG_FORCED) === 1,
        textFormat: readTextFormat(format.codecName, entry.child(Id.CODEC_PRIVATE)?.body, encoding),
      }),
      language: language === 'und' ? undefined : language,
      title: entry.text(Id.NAME),
      isDefault: entry.uint(Id.FLAG_DEFAULT) !== 0 && entry.uint(Id.FLAG_ENABLED) !== 0,
    },
    encoding,
    defaultDurationNs,
    codecDelayNs: durationNs(Id.CODEC_DELAY),
    seekPreRollNs: durationNs(Id.SEEK_PRE_ROLL),
  };
}

function readFormat(entry: Element, encoding: ContentEncoding, defaultDurationNs: number): MediaTrack['format'] {
  const codecName = entry.text(Id.CODEC_ID) ?? 'unknown';
  const type = entry.uint(Id.TRACK_TYPE);
  if (type !== TrackType.AUDIO && type !== TrackType.VIDEO) {
    const isSubtitle = type === TrackType.SUBTITLE || /^D_WEBVTT\/(SUBTITLES|CAPTIONS)/.test(codecName);
    return { kind: isSubtitle ? 'subtitle' : 'data', codecName };
  }
  const read = (codecId: string, codecPrivate?: Uint8Array): MediaTrack['format'] => {
    const format =
      type === TrackType.AUDIO
        ? readAudioFormat(entry.child(Id.AUDIO), codecId, codecPrivate)
        : readVideoFormat(entry.child(Id.VIDEO), codecId, codecPrivate, defaultDurationNs);
    return { ...(isUnknownType(format.mime) && { codecName }), ...format, encrypted: encoding.isEncrypted };
  };
  const stored = entry.child(Id.CODEC_PRIVATE)?.body;
  try {
    if (encoding.isSupported) return read(codecName, stored?.length ? encoding.decodePrivate(stored) : undefined);
  } catch (error) {
    // One track whose configuration cannot be read must not keep the others from playing.
    if (!(error instanceof MediaError)) throw error;
  }
  return read('unknown');
}
