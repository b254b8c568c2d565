import { US_PER_SECOND } from '../../foundation/time.js';
import type { MediaSample } from '../../media/media-sample.js';
import { audioPrerollUs } from '../audio-preroll.js';
import type { SyncSeekMode } from '../media-extractor.js';

/** With no picture this near the target, there is only sound there. */
const MAX_PICTURE_GAP_US = 10 * US_PER_SECOND;
/** The search settles for what it has once it holds this much. */
const MAX_HELD_BYTES = 64 * 1024 * 1024;
/** With decoding times, a key frame may be presented this long after its sample. */
const MAX_REORDER_US = 200_000;

export interface Landing {
  readonly timeUs: number;
  /** What has been read from the landing on. */
  readonly samples: MediaSample[];
  /** If not, reading began too late, and has to be tried from further back unless that was the start. */
  readonly isComplete: boolean;
}

export interface SeekGoal {
  readonly timeUs: number;
  readonly mode: SyncSeekMode;
  readonly hasVideo: boolean;
  /** Where ffmpeg was told to begin. It may have begun earlier or later. */
  readonly fromUs: number;
}

/** Reads on to where a seek lands. ffmpeg's own seeks are rough, and in some containers know nothing of key frames. */
export async function findLanding(read: () => Promise<MediaSample | undefined>, goal: SeekGoal): Promise<Landing> {
  const search = new LandingSearch(goal);
  for (let sample; search.wantsMore && (sample = await read());) search.take(sample);
  return search.landing;
}

class LandingSearch {
  private readonly held = new HeldSamples();
  /** The best key frame so far. */
  private key: MediaSample | undefined;
  private lastPictureUs: number | undefined;
  /** From when the first sound that was read lets its decoder play. */
  private settledUs: number | undefined;
  private isOver = false;

  constructor(private readonly goal: SeekGoal) {}

  get wantsMore(): boolean {
    return !this.isOver && this.held.sizeBytes < MAX_HELD_BYTES;
  }

  get landing(): Landing {
    const { key, settledUs, goal } = this;
    const landsOnKey = key !== undefined && (key.timeUs <= goal.timeUs || goal.mode !== 'previousSync');
    const timeUs = landsOnKey ? key.timeUs : goal.timeUs;
    const hasPicture = landsOnKey || this.isSoundOnlyAt(goal.timeUs);
    const hasPreroll = settledUs === undefined ? key !== undefined : settledUs <= timeUs;
    return { timeUs, samples: this.held.samples, isComplete: hasPicture && hasPreroll };
  }

  take(sample: MediaSample): void {
    const { format } = sample.segment;
    this.held.push(sample);
    if (format.kind === 'audio') this.takeSound(sample);
    else this.takePicture(sample, format.hasDecodeTimes ? MAX_REORDER_US : 0);
  }

  private takeSound({ timeUs, segment }: MediaSample): void {
    this.settledUs ??= timeUs + audioPrerollUs(segment.format);
    const reachedUs = Math.min(timeUs, this.goal.timeUs);
    const isSoundOnly = this.isSoundOnlyAt(reachedUs);
    if (isSoundOnly) {
      this.key = undefined;
      this.held.dropBefore(undefined, reachedUs);
    }
    const waitForPictureUs = isSoundOnly ? 0 : MAX_PICTURE_GAP_US;
    this.isOver = timeUs > Math.max(this.goal.timeUs, this.lastPictureUs ?? 0) + waitForPictureUs;
  }

  private takePicture(picture: MediaSample, reorderUs: number): void {
    const { timeUs: targetUs, mode, fromUs } = this.goal;
    this.lastPictureUs = picture.timeUs;
    const isBefore = picture.timeUs + reorderUs <= targetUs;
    const isFirstOfFile = !this.key && fromUs === 0;
    const wouldBeBetter = this.prefersLaterKey(picture.timeUs);
    if (picture.isSync && (isBefore || wouldBeBetter || isFirstOfFile)) {
      this.key = picture;
      this.held.dropBefore(picture, Math.min(picture.timeUs, mode === 'previousSync' ? targetUs : Infinity));
    }
    const awaitsLaterKey = wouldBeBetter && this.key !== undefined && !picture.isSync;
    this.isOver = picture.timeUs > targetUs && !awaitsLaterKey;
  }

  /** Whether the mode would rather land on a key frame at `timeUs` than on the best so far. */
  private prefersLaterKey(timeUs: number): boolean {
    const { timeUs: targetUs, mode } = this.goal;
    const keyUs = this.key?.timeUs ?? -Infinity;
    return mode === 'nextSync' ? keyUs < targetUs : mode === 'closestSync' && timeUs - targetUs < targetUs - keyUs;
  }

  private isSoundOnlyAt(timeUs: number): boolean {
    return !this.goal.hasVideo || timeUs - (this.lastPictureUs ?? this.goal.fromUs) > MAX_PICTURE_GAP_US;
  }
}

class HeldSamples {
  samples: MediaSample[] = [];
  sizeBytes = 0;

  push(sample: MediaSample): void {
    this.samples.push(sample);
    this.sizeBytes += sample.data.length;
  }

  /** Keeps no picture but `key`, and of each sound track what a decoder needs in order to play from `timeUs`. */
  dropBefore(key: MediaSample | undefined, timeUs: number): void {
    const settled = new Set<number>();
    const isNeeded = (sample: MediaSample): boolean => {
      if (sample.segment.format.kind === 'video') return sample === key;
      if (settled.has(sample.trackIndex)) return false;
      if (sample.timeUs <= timeUs - audioPrerollUs(sample.segment.format)) settled.add(sample.trackIndex);
      return true;
    };
    this.samples = this.samples.reverse().filter(isNeeded).reverse();
    this.sizeBytes = this.samples.reduce((sum, { data }) => sum + data.length, 0);
  }
}
