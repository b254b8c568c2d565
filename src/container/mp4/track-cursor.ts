import { ticksToUs, US_PER_SECOND, usToTicks } from '../../foundation/time.js';
import type { TrackSegment } from '../../media/media-sample.js';
import { audioPrerollUs } from '../audio-preroll.js';
import type { SyncSeekMode } from '../media-extractor.js';
import { countLeading } from '../search.js';
import type { Edit } from './edit-list.js';
import type { FragmentIndex } from './fragment-index.js';
import type { Mp4Track } from './movie.js';
import { MAX_REORDER_FRAMES, takeSamples, type IndexedSample, type SampleList } from './sample-list.js';
import { findSyncAfter, findSyncAtOrBefore, sampleAt, type SamplePlace } from './sync-search.js';
import type { TrackSurvey } from './track-survey.js';

/** Sound is decoded from this long before an edit, as ffmpeg does, so that the two give the same samples. */
const EDIT_PREROLL_US = US_PER_SECOND;

/** A sample, and where its track's edits put it in time. */
export interface EditedSample {
  readonly indexed: IndexedSample;
  readonly timeUs: number;
  /** Rises through a track, about as `timeUs` does. */
  readonly orderUs: number;
}

/** Walks a track's samples through its edits and fragments, in decoding order. */
export class TrackCursor {
  readonly isVideo: boolean;
  /** The sample that `prepare` found. */
  next: EditedSample | undefined;
  hasEnded = false;
  /** It has passed samples that are listed but cannot be found. */
  hasMetDamage = false;
  private editIndex = 0;
  private place: SamplePlace;
  private current: { editIndex: number; segment: TrackSegment } | undefined;

  constructor(
    private readonly track: Mp4Track,
    readonly survey: TrackSurvey,
    private readonly fragments: FragmentIndex,
  ) {
    this.isVideo = track.formats[0]?.kind === 'video';
    this.place = this.firstPlace();
  }

  /** The first time that is presented. Infinity where that is not known. */
  get startUs(): number {
    const edit = this.track.edits[0]!;
    return this.toUs(Math.max(edit.mediaStart, this.survey.firstTime ?? Infinity), edit);
  }

  /** -Infinity where it is not known. */
  get endUs(): number {
    const { endTime = -Infinity } = this.survey;
    const edit = this.track.edits.findLast(({ mediaStart }) => mediaStart < endTime);
    return edit ? this.toUs(Math.min(edit.mediaEnd, endTime), edit) : -Infinity;
  }

  /** Sets `next` in the usual case, which takes no waiting. False if it is for `prepare` to do. */
  prepareAtOnce(): boolean {
    if (this.next || this.hasEnded) return true;
    const { fragment, list, index } = this.place;
    const samples = fragment.lists.get(this.track.id)?.[list];
    const sample = samples?.at(index);
    if (!samples || !sample?.sizeBytes || !this.editNeeds(samples, sample)) return false;
    this.next = this.placeInTime(sample);
    return true;
  }

  /** Sets `next` or `hasEnded`, unless that takes another fragment and `mayReadAhead` is false. */
  async prepare(mayReadAhead: boolean): Promise<void> {
    while (!this.prepareAtOnce()) {
      const { fragment, list, index } = this.place;
      const samples = fragment.lists.get(this.track.id)?.[list];
      const sample = samples?.at(index);
      if (samples && sample) {
        if (!this.editNeeds(samples, sample)) await this.endEdit();
        else this.place = { fragment, list, index: sample.nextIndex };
      } else if (samples) {
        this.hasMetDamage ||= index < samples.length;
        this.place = { fragment, list: list + 1, index: 0 };
      } else if (mayReadAhead || !this.fragments.moofs) {
        await this.enterNextFragment();
      } else {
        return;
      }
    }
  }

  /** Moves on by one fragment of the file, whether or not the track is in it. */
  async enterNextFragment(): Promise<void> {
    const fragment = await this.fragments.after(this.place.fragment);
    if (!fragment) return this.endEdit();
    this.hasMetDamage ||= this.fragments.moofs?.afterDamage.has(fragment.start) ?? false;
    this.place = { fragment, list: 0, index: 0 };
  }

  /** Steps past `next`, and gives its segment. */
  advance({ indexed }: EditedSample): TrackSegment {
    const { editIndex, edit } = this;
    const { formats } = this.survey;
    const format = formats[indexed.description] ?? formats[0]!;
    this.place = { fragment: this.place.fragment, list: this.place.list, index: indexed.nextIndex };
    this.next = undefined;
    if (this.current?.editIndex !== editIndex || this.current.segment.format !== format) {
      const segment = { format, startUs: this.toUs(edit.mediaStart), endUs: this.toUs(edit.mediaEnd) };
      this.current = { editIndex, segment };
    }
    return this.current.segment;
  }

  /** Moves to where decoding has to start in order to present `timeUs`. */
  async seekTo(timeUs: number): Promise<void> {
    const { edits, timescale } = this.track;
    const ended = countLeading(edits.length, (index) => this.toUs(edits[index]!.mediaEnd, edits[index]) <= timeUs);
    this.editIndex = Math.min(ended, edits.length - 1);
    const { shift, mediaStart, mediaEnd } = this.edit;
    let time = usToTicks(timeUs, timescale) - shift;
    // Rounding to a tick must neither land after the target, nor miss a frame whose time was rounded down to it.
    if (this.toUs(time) > timeUs) time--;
    else time += countLeading(Math.ceil(timescale / US_PER_SECOND), (ticks) => this.toUs(time + ticks + 1) <= timeUs);
    if (timeUs <= this.startUs) this.moveTo(this.firstPlace());
    else if (time <= mediaStart) await this.moveToTime(mediaStart, EDIT_PREROLL_US);
    else await this.moveToTime(Math.min(time, mediaEnd - 1), audioPrerollUs(this.survey.formats[0]));
  }

  /** Moves to a sync sample, and gives the first time that is presented from there. */
  async seekToSync(timeUs: number, mode: SyncSeekMode): Promise<number> {
    const { track, fragments } = this;
    await this.seekTo(timeUs);
    await this.prepare(true);
    if (!this.next) return timeUs;
    const previousUs = Math.max(this.next.timeUs, this.toUs(this.edit.mediaStart));
    if (mode === 'previousSync' || previousUs >= timeUs) return previousUs;
    const place = await findSyncAfter(fragments, track, this.place);
    const syncTime = (place && sampleAt(track, place)?.presentationTime) ?? Infinity;
    const isInEdit = syncTime < this.edit.mediaEnd;
    // Decoding starts afresh at each edit, so its start serves as a sync sample.
    const nextEdit = track.edits[this.editIndex + 1];
    const nextUs = isInEdit ? this.toUs(syncTime) : nextEdit && this.toUs(nextEdit.mediaStart, nextEdit);
    if (nextUs === undefined || (mode === 'closestSync' && timeUs - previousUs <= nextUs - timeUs)) return previousUs;
    if (place && isInEdit) this.moveTo(place);
    else await this.endEdit();
    return nextUs;
  }

  private get edit(): Edit {
    return this.track.edits[this.editIndex]!;
  }

  /** Looks only in moov, so that a pipe is not read ahead. */
  private firstPlace(): SamplePlace {
    const { samples, edits } = this.track;
    const index = samples.syncAtOrBefore(this.withPreroll(edits[0]!.mediaStart, EDIT_PREROLL_US)) ?? 0;
    return { fragment: this.fragments.origin, list: 0, index };
  }

  private withPreroll(time: number, prerollUs: number): number {
    return this.isVideo ? time : time - usToTicks(prerollUs, this.track.timescale);
  }

  private async moveToTime(time: number, prerollUs: number): Promise<void> {
    this.moveTo(await findSyncAtOrBefore(this.fragments, this.track, this.withPreroll(time, prerollUs)));
  }

  private moveTo(place: SamplePlace): void {
    this.place = place;
    this.next = undefined;
    this.hasEnded = false;
  }

  private async endEdit(): Promise<void> {
    const { edits } = this.track;
    const { endTime = Infinity } = this.survey;
    let next = this.editIndex + 1;
    while (next < edits.length && edits[next]!.mediaStart >= endTime) next++;
    this.hasEnded = next === edits.length;
    if (this.hasEnded) return;
    this.editIndex = next;
    await this.moveToTime(this.edit.mediaStart, EDIT_PREROLL_US);
  }

  /** Whether this sample, or one after it that may refer to it, is presented before the edit ends. */
  private editNeeds(samples: SampleList, sample: IndexedSample): boolean {
    const { mediaEnd } = this.edit;
    if (sample.presentationTime < mediaEnd) return true;
    if (!this.isVideo) return false;
    // The frames that follow may be in a fragment that has not been read.
    if (this.fragments.moofs && sample.decodeTime < mediaEnd) return true;
    return takeSamples(samples, sample.nextIndex, MAX_REORDER_FRAMES).some(
      (later) => later.presentationTime < mediaEnd,
    );
  }

  private placeInTime(indexed: IndexedSample): EditedSample {
    const orderUs = this.toUs(indexed.decodeTime + this.survey.decodeLead);
    return { indexed, timeUs: this.toUs(indexed.presentationTime), orderUs };
  }

  private toUs(mediaTime: number, edit = this.edit): number {
    return Number.isFinite(mediaTime) ? ticksToUs(mediaTime + edit.shift, this.track.timescale) : mediaTime;
  }
}
