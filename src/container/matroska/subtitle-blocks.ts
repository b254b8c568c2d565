import { unlessMalformed } from '../../foundation/errors.js';
import {
  MAX_SUBTITLE_SAMPLE_BYTES,
  MAX_SUBTITLE_SAMPLES,
  overlaps,
  USUAL_CUE_US,
  type SubtitleSample,
  type SubtitleSyntax,
  type TextFormat,
} from '../../media/timed-text.js';
import { framesOf, type Block } from './block.js';
import type { ContentEncoding } from './content-encoding.js';
import { nsToUs } from './nanoseconds.js';

const SYNTAXES: readonly (readonly [RegExp, SubtitleSyntax])[] = [
  [/^S_TEXT\/(UTF8|ASCII)$/, 'subrip'],
  [/^S_(TEXT\/)?(ASS|SSA)$/, 'ass'],
  [/^(S_TEXT\/WEBVTT|D_WEBVTT\/(SUBTITLES|CAPTIONS))$/, 'webvtt'],
];
const MAX_KEPT_BYTES = 64 * 1024 * 1024;
/** Matroska's own WebVTT keeps the name and the settings outside the block. */
const NO_NAME_OR_SETTINGS = Buffer.from('\n\n');

interface TextTrack {
  readonly number: number;
  readonly codecName: string | undefined;
  readonly encoding: ContentEncoding;
  readonly defaultDurationNs: number;
}

/** Undefined for a track that is not text, or cannot be read. */
export function readTextFormat(
  codecId: string,
  codecPrivate: Uint8Array | undefined,
  encoding: ContentEncoding,
): TextFormat | undefined {
  const syntax = SYNTAXES.find(([pattern]) => pattern.test(codecId))?.[1];
  if (!syntax || !encoding.isSupported || encoding.isEncrypted) return undefined;
  return { syntax, config: codecPrivate && unlessMalformed(() => encoding.decodePrivate(codecPrivate)) };
}

/** Keeps the text of every subtitle block that reading has passed, so that a change of track needs no seek. */
export class SubtitleBlocks {
  /** By track number, and then by position. */
  private readonly tracks = new Map<number, TextTrack & { readonly samples: Map<number, SubtitleSample> }>();
  private kept = { count: 0, sizeBytes: 0 };

  constructor(tracks: readonly TextTrack[]) {
    for (const track of tracks) this.tracks.set(track.number, { ...track, samples: new Map() });
  }

  /** Passes over the blocks of other tracks. */
  add(block: Block): void {
    const track = this.tracks.get(block.trackNumber);
    if (!track || track.samples.has(block.position)) return;
    const [frame] = framesOf(block, track.encoding);
    if (!frame || frame.length > MAX_SUBTITLE_SAMPLE_BYTES) return;
    if (this.kept.count === MAX_SUBTITLE_SAMPLES || this.kept.sizeBytes > MAX_KEPT_BYTES) this.forget();
    const startUs = nsToUs(block.timeNs);
    const endUs = startUs + (nsToUs(block.durationNs ?? track.defaultDurationNs) || USUAL_CUE_US);
    // A copy, since a view would keep all that was read with it alive.
    const data = Buffer.concat(track.codecName === 'S_TEXT/WEBVTT' ? [NO_NAME_OR_SETTINGS, frame] : [frame]);
    track.samples.set(block.position, { startUs, endUs, data: new Uint8Array(data) });
    this.kept.count++;
    this.kept.sizeBytes += data.length;
  }

  between(trackNumber: number, fromUs: number, toUs: number): SubtitleSample[] {
    const found: [position: number, sample: SubtitleSample][] = [];
    this.tracks.get(trackNumber)?.samples.forEach((sample, position) => {
      if (overlaps(sample, fromUs, toUs)) found.push([position, sample]);
    });
    return found.sort(([a], [b]) => a - b).map(([, sample]) => sample);
  }

  private forget(): void {
    for (const { samples } of this.tracks.values()) samples.clear();
    this.kept = { count: 0, sizeBytes: 0 };
  }
}
