import { SourceReader } from '../../datasource/source-reader.js';
import { ticksToUs, US_PER_SECOND, usToTicks } from '../../foundation/time.js';
import { MAX_SUBTITLE_SAMPLE_BYTES, overlaps, type SubtitleSample } from '../../media/timed-text.js';
import { SUBTITLE_LOOK_BACK_US } from '../media-extractor.js';
import type { FragmentIndex } from './fragment-index.js';
import type { Fragment } from './fragment.js';
import type { Mp4Track } from './movie.js';
import { takeSamples, type IndexedSample, type SampleList } from './sample-list.js';
import { PIPE_REACH_BYTES } from './track-survey.js';

const MAX_SAMPLES_AT_ONCE = 64;
const MAX_KEPT_FRAGMENTS = 1024;
const MAX_LOOK_BACK_FRAGMENTS = 1024;
/** A time that is asked for this soon after the one before was reached by playing, not by a seek. */
const MAX_STEP_US = 2 * US_PER_SECOND;

/** Reads subtitle samples by time, beside the reading of sound and picture and without moving it. */
export class TextSamples {
  /** How far sound and picture have been read. A pipe must not be drawn much further. */
  reachedPosition = 0;
  private readonly reader: SourceReader;
  /** The latest fragments with subtitles that anything has passed, by position. */
  private readonly fragments = new Map<number, Fragment>();
  /** The bytes of the samples that were last asked for, by position. */
  private loaded = new Map<number, Uint8Array>();
  private lastFromUs = 0;

  constructor(
    shared: SourceReader,
    private readonly index: FragmentIndex,
    private readonly tracks: readonly Mp4Track[],
  ) {
    this.reader = new SourceReader(shared.source);
  }

  /** Takes note of a fragment that has been read. */
  add(fragment: Fragment): void {
    if (!this.tracks.some(({ id, textFormat }) => textFormat && fragment.lists.has(id))) return;
    this.fragments.delete(fragment.start);
    this.fragments.set(fragment.start, fragment);
    if (this.fragments.size > MAX_KEPT_FRAGMENTS) this.fragments.delete(this.fragments.keys().next().value!);
  }

  async between(track: Mp4Track, fromUs: number, toUs: number): Promise<SubtitleSample[]> {
    const { seekable } = this.reader.source;
    if (seekable && Math.abs(fromUs - this.lastFromUs) > MAX_STEP_US) await this.passFragmentsBefore(fromUs);
    this.lastFromUs = fromUs;
    const loaded = new Map<number, Uint8Array>();
    const samples: SubtitleSample[] = [];
    for (const { position, sizeBytes, startUs, endUs } of this.locate(track, fromUs, toUs)) {
      if (samples.length === MAX_SAMPLES_AT_ONCE) break;
      const isInReach = seekable || Math.abs(position - this.reachedPosition) < PIPE_REACH_BYTES;
      const data = this.loaded.get(position) ?? (isInReach ? await this.reader.read(position, sizeBytes) : undefined);
      if (!data) continue;
      loaded.set(position, data);
      samples.push({ startUs, endUs, data });
    }
    this.loaded = loaded;
    return samples;
  }

  private *locate(
    { id, samples, edits, timescale }: Mp4Track,
    fromUs: number,
    toUs: number,
  ): Generator<IndexedSample & Omit<SubtitleSample, 'data'>> {
    const lists: SampleList[] = [samples, ...[...this.fragments.values()].flatMap(({ lists }) => lists.get(id) ?? [])];
    for (const { mediaStart, mediaEnd, shift } of edits) {
      const from = Math.max(mediaStart, usToTicks(fromUs, timescale) - shift - 1);
      const to = Math.min(mediaEnd, usToTicks(toUs, timescale) - shift);
      for (const list of from < to ? lists : []) {
        if (list.startTime > to || list.presentationEnd < from) continue;
        for (const sample of takeSamples(list, list.syncAtOrBefore(from) ?? 0, MAX_SAMPLES_AT_ONCE)) {
          const { presentationTime, duration, sizeBytes } = sample;
          const startUs = ticksToUs(Math.max(presentationTime, mediaStart) + shift, timescale);
          const endUs = ticksToUs(Math.min(presentationTime + duration, mediaEnd) + shift, timescale);
          const isWanted = sizeBytes <= MAX_SUBTITLE_SAMPLE_BYTES && overlaps({ startUs, endUs }, fromUs, toUs);
          if (isWanted) yield { ...sample, startUs, endUs };
        }
      }
    }
  }

  /** A seek jumps over the fragments in which the cues that still show began. */
  private async passFragmentsBefore(timeUs: number): Promise<void> {
    const guide = this.tracks.find(({ formats }) => formats.length > 0);
    if (!guide || !this.index.moofs) return;
    const ticks = (us: number): number => usToTicks(us, guide.timescale) - guide.edits[0]!.shift;
    let fragment: Fragment | undefined = await this.index.near(guide, ticks(timeUs - SUBTITLE_LOOK_BACK_US));
    for (let count = 0; fragment && count < MAX_LOOK_BACK_FRAGMENTS; count++) {
      if ((fragment.lists.get(guide.id)?.[0]?.startTime ?? 0) > ticks(timeUs)) return;
      fragment = await this.index.after(fragment);
    }
  }
}
