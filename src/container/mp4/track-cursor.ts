import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { MediaFormat } from '../../media/media-format.js';
import type { TrackSegment } from '../../media/media-sample.js';
import { AUDIO_PREROLL_US, type SyncSeekMode } from '../media-extractor.js';
import type { Edit } from './edit-list.js';
import type { Mp4Track } from './movie.js';
import type { IndexedSample } from './sample-index.js';

const WHOLE_TRACK: Edit = { mediaStart: 0, startUs: 0, endUs: Infinity };
/** No codec reorders further than this, and the first frames of a track are looked at this far. */
const MAX_REORDER_FRAMES = 16;
const REORDER_SURVEY_FRAMES = 300;
/** Movie timescales are coarse: an edit that ends this close to the sound's end means that end. */
const EDIT_ROUNDING_US = 2_000;

export interface PlacedSample extends IndexedSample {
  readonly timeUs: number;
  readonly decodeTimeUs: number;
}

/** Walks a track's samples through its edits, in decoding order. */
export class TrackCursor {
  readonly formats: readonly MediaFormat[];
  private readonly edits: readonly Edit[];
  private readonly isAudio: boolean;
  private editIndex = 0;
  private sampleIndex = 0;
  private current: { editIndex: number; description: number; segment: TrackSegment } | undefined;

  /** With `growing`, fragments may still add samples. */
  constructor(
    private readonly track: Mp4Track,
    growing: boolean,
  ) {
    this.isAudio = track.formats[0]?.kind === 'audio';
    this.formats = track.formats.map((format) =>
      format.kind === 'video' ? { ...format, ...this.surveyFrames() } : format,
    );
    this.edits = (track.edits ?? [WHOLE_TRACK]).map((edit, index, { length }) => {
      const mediaEndUs = this.toTimelineUs(track.samples.presentationEnd, edit);
      const runsToEnd =
        index === length - 1 && (growing || (this.isAudio && edit.endUs > mediaEndUs - EDIT_ROUNDING_US));
      return runsToEnd ? { ...edit, endUs: Infinity } : edit;
    });
    this.moveTo(0, -Infinity);
  }

  /** The first time that is presented. */
  get startUs(): number {
    const { samples, edits } = this.track;
    const edit = this.edits[0]!;
    const count = Math.min(samples.length, MAX_REORDER_FRAMES);
    const earliest = Math.min(...Array.from({ length: count }, (_, index) => samples.presentationTime(index)));
    return count === 0 ? Infinity : Math.max(this.toTimelineUs(earliest, edit), edits ? edit.startUs : -Infinity);
  }

  get endUs(): number {
    const edit = this.edits.at(-1)!;
    const { samples } = this.track;
    return samples.length === 0 ? -Infinity : Math.min(edit.endUs, this.toTimelineUs(samples.presentationEnd, edit));
  }

  /** Undefined when the samples known so far have all been read. */
  peek(): PlacedSample | undefined {
    while (!this.editNeeds(this.sampleIndex)) {
      if (this.editIndex + 1 >= this.edits.length) return undefined;
      this.moveTo(this.editIndex + 1, -Infinity);
    }
    const edit = this.edits[this.editIndex]!;
    const sample = this.track.samples.at(this.sampleIndex);
    const timeUs = this.toTimelineUs(sample.decodeTime + sample.compositionOffset, edit);
    return { ...sample, timeUs, decodeTimeUs: this.toTimelineUs(sample.decodeTime, edit) };
  }

  /** Steps past the sample that `peek` gave, and gives its segment. */
  advance({ description }: PlacedSample): TrackSegment {
    const { editIndex } = this;
    this.sampleIndex++;
    if (this.current?.editIndex !== editIndex || this.current.description !== description) {
      const { startUs, endUs } = this.edits[editIndex]!;
      const format = this.formats[description] ?? this.formats[0]!;
      this.current = {
        editIndex,
        description,
        segment: { format, startUs: this.track.edits ? startUs : -Infinity, endUs },
      };
    }
    return this.current.segment;
  }

  /** Moves to where decoding has to start in order to present `timeUs`. */
  seekTo(timeUs: number): void {
    const index = this.edits.findIndex((edit) => timeUs < edit.endUs);
    this.moveTo(index < 0 ? this.edits.length - 1 : index, timeUs);
  }

  /** Moves to a sync sample, and gives the first time that is presented from there. */
  seekToSync(timeUs: number, mode: SyncSeekMode): number {
    this.seekTo(timeUs);
    const { samples } = this.track;
    if (samples.length === 0) return timeUs;
    const edit = this.edits[this.editIndex]!;
    const timeOf = (index: number): number => this.toTimelineUs(samples.presentationTime(index), edit);
    const previousUs = Math.max(timeOf(this.sampleIndex), this.track.edits ? edit.startUs : -Infinity);
    const next = mode === 'previousSync' || previousUs >= timeUs ? undefined : samples.syncAfter(this.sampleIndex);
    if (next === undefined || timeOf(next) >= edit.endUs) return previousUs;
    if (mode === 'closestSync' && timeUs - previousUs <= timeOf(next) - timeUs) return previousUs;
    this.sampleIndex = next;
    return timeOf(next);
  }

  private moveTo(editIndex: number, timeUs: number): void {
    const { samples, timescale } = this.track;
    const edit = this.edits[editIndex]!;
    const intoEditUs = Math.max(0, timeUs - edit.startUs);
    let time = edit.mediaStart + usToTicks(intoEditUs, timescale);
    // Rounding to a coarse timescale must not land after the target.
    if (intoEditUs > 0 && this.toTimelineUs(time, edit) > timeUs) time--;
    this.editIndex = editIndex;
    this.sampleIndex = samples.syncAtOrBefore(this.isAudio ? time - usToTicks(AUDIO_PREROLL_US, timescale) : time);
  }

  /** Whether this sample, or one after it that may refer to it, is presented within the current edit. */
  private editNeeds(index: number): boolean {
    const { samples } = this.track;
    const edit = this.edits[this.editIndex]!;
    const end = Math.min(samples.length, index + (this.isAudio ? 1 : MAX_REORDER_FRAMES));
    for (let later = index; later < end; later++) {
      if (this.toTimelineUs(samples.presentationTime(later), edit) < edit.endUs) return true;
    }
    return false;
  }

  private toTimelineUs(mediaTime: number, edit: Edit): number {
    const { timescale } = this.track;
    // Starting the edit on a tick keeps sound on its grid of samples.
    return ticksToUs(mediaTime - edit.mediaStart + usToTicks(edit.startUs, timescale), timescale);
  }

  private surveyFrames(): { frameRate?: number; reorderFrames: number } {
    const { samples, timescale } = this.track;
    const count = Math.min(samples.length, REORDER_SURVEY_FRAMES);
    const times = Array.from({ length: count }, (_, index) => samples.presentationTime(index));
    const overtaken = times.map(
      (time, index) =>
        times.slice(Math.max(0, index - MAX_REORDER_FRAMES), index).filter((earlier) => earlier > time).length,
    );
    const span = count > 0 ? samples.endTime - samples.at(0).decodeTime : 0;
    return {
      frameRate: span > 0 ? (samples.length * timescale) / span : undefined,
      reorderFrames: Math.max(0, ...overtaken),
    };
  }
}
