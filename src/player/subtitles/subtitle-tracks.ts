import type { MediaExtractor, MediaTrack } from '../../container/media-extractor.js';
import { languageOf, userLocale } from '../../foundation/user-locale.js';
import type { SubtitleSample, TextFormat } from '../../media/timed-text.js';

const BITMAP_CODECS = /pgs|vobsub|dvd_sub|dvb_?sub|xsub|mp4s|image/i;

export interface SubtitleTrack {
  /** From 1: first the input's own tracks, then the files. */
  readonly id: number;
  readonly language?: string;
  /** Straight from the file, or the name of a subtitle file: make it printable. */
  readonly title?: string;
  readonly isExternal: boolean;
  /** Why it cannot be drawn. Undefined if it can. */
  readonly problem?: string;
}

/** A track's samples, in the player's time. */
export interface SubtitleSource {
  readonly format: TextFormat;
  between(fromUs: number, toUs: number): Promise<readonly SubtitleSample[]>;
}

export interface SubtitleEntry {
  readonly track: SubtitleTrack;
  /** One of Priority: see `automaticChoice`. */
  readonly priority: number;
  /** Absent where the track has a `problem`. It rejects with a MediaError. */
  readonly open?: () => Promise<SubtitleSource>;
}

export const Priority = { NEVER: 0, FORCED: 1, DEFAULT: 2, BESIDE: 3, NAMED: 4 } as const;

/** One for each subtitle track of an input, in its order. */
export function embeddedSubtitles(extractor: MediaExtractor): SubtitleEntry[] {
  const tracks = [...extractor.tracks.entries()].filter(([, { format }]) => format.kind === 'subtitle');
  return tracks.map(([index, track], order): SubtitleEntry => {
    const { language, title, textFormat, isDefault, isForced } = track;
    const listed = { id: order + 1, language, title, isExternal: false };
    if (!textFormat) return { track: { ...listed, problem: whyNotDrawable(track) }, priority: Priority.NEVER };
    return {
      track: listed,
      priority: isDefault ? Priority.DEFAULT : isForced ? Priority.FORCED : Priority.NEVER,
      open: () => Promise.resolve(embeddedSource(extractor, index, textFormat)),
    };
  });
}

export function isInLanguage({ language, problem }: SubtitleTrack, tag: string | undefined): boolean {
  const wanted = languageOf(tag);
  return problem === undefined && wanted !== undefined && languageOf(language) === wanted;
}

/** Of the tracks with the highest priority, the first. Unless the user named them, one in the user's language goes before. */
export function automaticChoice(entries: readonly SubtitleEntry[]): SubtitleEntry | undefined {
  const candidates = entries.filter(({ priority }) => priority > Priority.NEVER);
  const highest = Math.max(...candidates.map(({ priority }) => priority));
  const best = candidates.filter(({ priority }) => priority === highest);
  const goesByLanguage = best.length > 1 && highest < Priority.NAMED;
  return (goesByLanguage ? best.find(({ track }) => isInLanguage(track, userLocale())) : undefined) ?? best[0];
}

function embeddedSource(extractor: MediaExtractor, trackIndex: number, format: TextFormat): SubtitleSource {
  const originUs = extractor.startUs;
  return {
    format,
    async between(fromUs, toUs) {
      const samples = (await extractor.readSubtitles?.(trackIndex, fromUs + originUs, toUs + originUs)) ?? [];
      return samples.map(({ startUs, endUs, data }) => ({
        startUs: startUs - originUs,
        endUs: endUs - originUs,
        data,
      }));
    },
  };
}

function whyNotDrawable({ format }: MediaTrack): string {
  return BITMAP_CODECS.test(format.codecName ?? '')
    ? 'it is made of pictures, and acodec draws only text'
    : 'acodec cannot read this kind of subtitle from this input';
}
