import { US_PER_SECOND } from '../../foundation/time.js';
import type { MediaSample } from '../../media/media-sample.js';
import { AUDIO_PREROLL_US, type SyncSeekMode } from '../media-extractor.js';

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
  const { timeUs: targetUs, mode, hasVideo, fromUs } = goal;
  const held = new HeldSamples();
  let key: MediaSample | undefined;
  let pictureUs: number | undefined;
  let firstSoundUs: number | undefined;
  for (let sample; held.sizeBytes < MAX_HELD_BYTES && (sample = await read());) {
    const { format } = sample.segment;
    held.push(sample);
    if (format.kind === 'audio') {
      firstSoundUs ??= sample.timeUs;
      const reachedUs = Math.min(sample.timeUs, targetUs);
      const isSoundOnly = !hasVideo || reachedUs - (pictureUs ?? fromUs) > MAX_PICTURE_GAP_US;
      if (isSoundOnly) held.dropBefore((key = undefined), reachedUs);
      if (sample.timeUs > Math.max(targetUs, pictureUs ?? 0) + (isSoundOnly ? 0 : MAX_PICTURE_GAP_US)) break;
      continue;
    }
    pictureUs = sample.timeUs;
    const isPast = sample.timeUs > targetUs;
    const isBefore = sample.timeUs + (format.hasDecodeTimes ? MAX_REORDER_US : 0) <= targetUs;
    const isNearer = key === undefined || sample.timeUs - targetUs < targetUs - key.timeUs;
    const goesOn = mode === 'nextSync' ? (key?.timeUs ?? -Infinity) < targetUs : mode === 'closestSync' && isNearer;
    if (sample.isSync && (isBefore || goesOn || (!key && fromUs === 0))) {
      key = sample;
      held.dropBefore(key, Math.min(key.timeUs, mode === 'previousSync' ? targetUs : Infinity));
    }
    if (isPast && (sample.isSync || !goesOn || !key)) break;
  }
  const landsOnKey = key && (key.timeUs <= targetUs || mode !== 'previousSync') ? key : undefined;
  const timeUs = landsOnKey?.timeUs ?? targetUs;
  const needsKey = hasVideo && targetUs - (pictureUs ?? fromUs) <= MAX_PICTURE_GAP_US;
  const hasPreroll = firstSoundUs === undefined ? key !== undefined : firstSoundUs <= timeUs - AUDIO_PREROLL_US;
  return { timeUs, samples: held.samples, isComplete: (landsOnKey !== undefined || !needsKey) && hasPreroll };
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
      if (sample.timeUs <= timeUs - AUDIO_PREROLL_US) settled.add(sample.trackIndex);
      return true;
    };
    this.samples = this.samples.reverse().filter(isNeeded).reverse();
    this.sizeBytes = this.samples.reduce((sum, { data }) => sum + data.length, 0);
  }
}
