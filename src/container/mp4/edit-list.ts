import { MediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { AudioFormat, MediaFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import type { Gapless } from '../itunes-gapless.js';
import { opusPreSkipFrames } from './audio-config.js';
import { readWideField, type Box } from './boxes.js';
import type { SampleTable } from './sample-table.js';

const MAX_EDITS = 10_000;
/** In place of a media time. */
export const EMPTY_EDIT = -1;
/** Many muxers work in milliseconds, whatever timescale they then write. */
const MIN_ROUNDING_US = 1_000;

/** The media from `mediaStart` up to `mediaEnd` is presented `shift` later. All are in the track's ticks. */
export interface Edit {
  readonly mediaStart: number;
  readonly mediaEnd: number;
  readonly shift: number;
}

const WHOLE_TRACK: Edit = { mediaStart: -Infinity, mediaEnd: Infinity, shift: 0 };

export interface EditContext {
  readonly format: MediaFormat | undefined;
  readonly timescale: number;
  readonly movieTimescale: number;
  /** Those in moov. */
  readonly samples: SampleTable;
  readonly isFragmented: boolean;
  readonly gapless: Gapless | undefined;
}

/** What a track presents, by its edit list and its encoder delay: one edit at least. docs/formats/mp4.md has the rules. */
export function readEdits(elst: Box | undefined, context: EditContext): Edit[] {
  const edits = elst && context.movieTimescale > 0 ? readEditList(elst, context) : [];
  const listed = edits.pop();
  const last = listed ? { ...listed, mediaEnd: settleEnd(listed.mediaEnd, context) } : WHOLE_TRACK;
  const { format } = context;
  return [...edits, edits.length === 0 && format?.kind === 'audio' ? withEncoderDelay(last, format, context) : last];
}

/** Empty edits become the gaps between the edits given. */
function readEditList(elst: Box, { timescale, movieTimescale }: EditContext): Edit[] {
  const { reader, version } = elst.full();
  const count = Math.min(reader.u32(), Math.floor(reader.remaining / (version === 1 ? 20 : 12)));
  if (count > MAX_EDITS) throw new MediaError('limit', `a track has more than ${MAX_EDITS} edits`);
  const toTicks = (movieTicks: number): number => Math.round((movieTicks * timescale) / movieTimescale);
  const edits: Edit[] = [];
  for (let entry = 0, start = 0; entry < count; entry++) {
    const duration = toTicks(readWideField(reader, version));
    const mediaStart = version === 1 ? reader.i64() : reader.i32();
    // The rate: every edit plays at normal speed.
    reader.skip(4);
    const shift = start - mediaStart;
    start += duration;
    // A writer that does not know the length yet puts 0.
    const isOpen = duration === 0 && entry === count - 1 && edits.length === 0;
    if (mediaStart === EMPTY_EDIT || (duration === 0 && !isOpen)) continue;
    const mediaEnd = isOpen ? Infinity : mediaStart + duration;
    // An edit that goes straight on from the one before needs no new start of the decoder.
    const continued = edits.at(-1)?.shift === shift && edits.at(-1)?.mediaEnd === mediaStart ? edits.pop() : undefined;
    edits.push({ mediaStart: continued?.mediaStart ?? mediaStart, mediaEnd, shift });
  }
  return edits;
}

/** Where the last edit really ends, given that its length is rounded to the movie's timescale. */
function settleEnd(mediaEnd: number, context: EditContext): number {
  const { format, timescale, movieTimescale, samples, isFragmented } = context;
  // The list was written before the fragments, and cannot know of them.
  if (isFragmented) return Infinity;
  const movieTick = timescale / movieTimescale;
  if (format?.kind !== 'audio') {
    // A frame exactly at the end is left out on purpose; one just past it is lost to rounding.
    const overhang = samples.lastPresentationTime - mediaEnd;
    return overhang > 0 && overhang < movieTick ? Infinity : mediaEnd;
  }
  const isExact = movieTick <= 1 && timescale >= format.sampleRate;
  const rounding = isExact ? 0 : Math.max(movieTick, usToTicks(MIN_ROUNDING_US, timescale));
  const shortfall = samples.presentationEnd - mediaEnd;
  if (shortfall > rounding) return mediaEnd + Math.max(0, Math.ceil(movieTick) - 1);
  return shortfall >= -Math.max(rounding, 1) && endsInsideLastPacket(format, context)
    ? samples.presentationEnd
    : Infinity;
}

/** Whether the last packet is given less time than it decodes to, which marks the rest as padding, to the frame. */
function endsInsideLastPacket(format: AudioFormat, { samples, timescale }: EditContext): boolean {
  if (timescale < format.sampleRate || format.blockAlignBytes || samples.length < 3) return false;
  const fromEnd = (count: number): number => samples.durationOf(samples.length - count);
  // Durations that jitter come from a clock, and say nothing of padding.
  return fromEnd(1) > 0 && fromEnd(1) < fromEnd(2) && fromEnd(2) === fromEnd(3);
}

/** Adds what the codec's header or iTunes' tag says, where the edit does not say it. */
function withEncoderDelay(edit: Edit, format: AudioFormat, { timescale, samples, gapless }: EditContext): Edit {
  const tag = format.mime === Mime.AAC ? gapless : undefined;
  const preSkip = usToTicks(ticksToUs(opusPreSkipFrames(format), format.sampleRate || 1), timescale);
  const delay = tag?.delayFrames ?? preSkip;
  const delayed =
    delay > 0 && edit.mediaStart <= 0
      ? { ...edit, mediaStart: delay, shift: (edit === WHOLE_TRACK ? 0 : edit.shift + edit.mediaStart) - delay }
      : edit;
  if (!tag || Math.max(0, delayed.mediaStart) !== delay || tag.totalFrames === 0) return delayed;
  // A tag that was copied from another file does not add up to the length of this one.
  const taggedEnd = delay + tag.totalFrames;
  const packetTicks = samples.durationOf(0);
  const fits = packetTicks > 0 && samples.endTime <= taggedEnd + tag.paddingFrames + packetTicks;
  const isTrimmed = delayed.mediaEnd < taggedEnd - packetTicks;
  return fits && !isTrimmed ? { ...delayed, mediaEnd: taggedEnd } : delayed;
}
