import { componentFor } from '../codec/list/android-names.js';
import { chooseDecoders } from '../codec/list/choose-components.js';
import type { Chapter, MediaExtractor, MediaTrack } from '../container/media-extractor.js';
import { describeError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import { configureFirstCandidate } from './decoder-candidates.js';
import { readInputMetadata } from './input-metadata.js';
import type { CodecChoiceContext } from './player-context.js';
import { inOrderOfChoice } from './prepare-tracks.js';
import { automaticChoice, embeddedSubtitles } from './subtitles/subtitle-tracks.js';

interface DecoderVerdict {
  /** Null where nothing would decode the track. */
  readonly component: string | null;
  readonly backend?: string;
  /** Why it is that component, or none. */
  readonly reason: string;
  /** A reason reads on from the name. */
  readonly passedOver: readonly { readonly name: string; readonly reason: string }[];
}

export interface TrackReport extends MediaTrack, DecoderVerdict {
  /** Playback would choose this track. */
  readonly plays: boolean;
  /** For subtitles, which take no component: their number for --sid, and whether they can be shown. */
  readonly subtitle?: { readonly id: number; readonly drawable: boolean };
}

export interface MediaReport {
  readonly container: string;
  readonly demuxer: string;
  readonly durationUs: number | null;
  readonly seekable: boolean;
  readonly tags: ReadonlyMap<string, string>;
  /** Counted from the start of playback. */
  readonly chapters: readonly Chapter[];
  readonly coverArt: { readonly mime: string; readonly sizeBytes: number } | null;
  readonly tracks: readonly TrackReport[];
}

/** Tells what an input holds. Each track's component is found as playback finds it: by configuring the candidates. */
export async function inspectMedia(context: CodecChoiceContext, extractor: MediaExtractor): Promise<MediaReport> {
  const { container, demuxer = 'acodec', durationUs = null, seekable } = extractor;
  const { tags, chapters, coverArt } = await readInputMetadata(extractor);
  const tracks: TrackReport[] = [];
  const playingKinds = new Set<string>();
  for (const [index, track] of inOrderOfChoice(extractor.tracks)) {
    const { format } = track;
    const verdict =
      'mime' in format
        ? await tryDecoders(context, format)
        : { component: null, reason: `acodec does not play ${format.kind} tracks`, passedOver: [] };
    const plays = verdict.component !== null && !playingKinds.has(format.kind);
    if (plays) playingKinds.add(format.kind);
    tracks[index] = { ...track, ...verdict, plays };
  }
  const subtitles = embeddedSubtitles(extractor);
  const subtitleIndexes = tracks.flatMap(({ format }, index) => (format.kind === 'subtitle' ? index : []));
  for (const [order, index] of subtitleIndexes.entries()) {
    const { id, problem } = subtitles[order]!.track;
    tracks[index] = {
      ...tracks[index]!,
      plays: subtitles[order] === automaticChoice(subtitles),
      reason: problem ?? `it is drawn as text; --sid ${id} selects it`,
      subtitle: { id, drawable: !problem },
    };
  }
  return {
    container,
    demuxer,
    durationUs,
    seekable,
    tags,
    chapters,
    coverArt: coverArt ? { mime: coverArt.mime, sizeBytes: coverArt.data.length } : null,
    tracks,
  };
}

async function tryDecoders(context: CodecChoiceContext, format: MediaFormat): Promise<DecoderVerdict> {
  const passedOver: { name: string; reason: string }[] = [];
  try {
    const codec = await configureFirstCandidate(context, format, undefined, new Map(), (name, reason) => {
      passedOver.push({ name, reason });
    });
    const { name, backend } = codec;
    await codec.release();
    return {
      component: name,
      backend,
      reason: whyChosen(context, name, format, passedOver.length > 0),
      passedOver,
    };
  } catch (error) {
    return { component: null, reason: describeError(error), passedOver };
  }
}

function whyChosen(context: CodecChoiceContext, name: string, format: MediaFormat, othersGaveWay: boolean): string {
  const { preferences, codecList, environment } = context;
  const forced = preferences.forced?.map((alias) => componentFor(codecList.find(alias)?.name ?? alias));
  if (forced?.includes(name)) return 'named by --codec';
  const preferred = preferences.prefer && environment.master.kindOf(name) === preferences.prefer;
  const { candidates } = chooseDecoders(codecList, environment.master, format, preferences);
  const rank = candidates.find((codec) => codec.name === name)?.rank;
  const among = preferred ? ` among ${preferences.prefer} components` : othersGaveWay ? ' that can take it' : '';
  return `rank ${rank} is the lowest for ${format.mime}${among}`;
}
