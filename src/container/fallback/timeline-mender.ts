import { US_PER_SECOND } from '../../foundation/time.js';

/** More than pictures are ever reordered by, or than two tracks differ in length where streams were joined. */
const MAX_STEP_BACK_US = { video: US_PER_SECOND, audio: 100_000, afterJump: US_PER_SECOND };
const MAX_STEP_AHEAD_US = 10 * US_PER_SECOND;
/** ffmpeg may begin a long group of pictures away from where it was asked to. */
const MAX_START_ERROR_US = 60 * US_PER_SECOND;

interface TrackTime {
  offsetUs: number;
  latestUs: number;
  /** From one sample to the next: the shortest seen. */
  stepUs: number;
}

/**
 * Closes up the jumps of a stream's clock, as where recordings were joined or a broadcast switched. The first track to
 * jump sets the new offset and the others take it over, so they stay in sync. A track that only pauses while another
 * goes on has not jumped.
 */
export class TimelineMender {
  private readonly tracks = new Map<number, TrackTime>();
  private offsetUs = 0;

  /** Without `clockMayLeap`, a step ahead is always a real gap. */
  constructor(
    private newestUs: number,
    private readonly clockMayLeap: boolean,
  ) {}

  mend(trackIndex: number, kind: 'video' | 'audio', storedUs: number): number {
    const track = this.tracks.get(trackIndex) ?? this.begin(trackIndex, storedUs);
    const stepUs = storedUs + track.offsetUs - track.latestUs;
    if (stepUs < -MAX_STEP_BACK_US[kind] || (this.clockMayLeap && stepUs > MAX_STEP_AHEAD_US)) {
      const sharedUs = storedUs + this.offsetUs;
      const wentOnAlone = track.offsetUs === this.offsetUs;
      const earliestUs = track.latestUs - (wentOnAlone ? 0 : MAX_STEP_BACK_US.afterJump);
      if (sharedUs < earliestUs || sharedUs > this.newestUs + MAX_STEP_AHEAD_US) {
        const resumesUs = Math.max(track.latestUs + track.stepUs, this.newestUs - MAX_STEP_BACK_US.afterJump);
        this.offsetUs = resumesUs - storedUs;
      }
      track.offsetUs = this.offsetUs;
    } else if (stepUs !== 0) {
      track.stepUs = Math.min(track.stepUs || Infinity, Math.abs(stepUs));
    }
    const timeUs = storedUs + track.offsetUs;
    track.latestUs = Math.max(track.latestUs, timeUs);
    this.newestUs = Math.max(this.newestUs, timeUs);
    return timeUs;
  }

  private begin(trackIndex: number, storedUs: number): TrackTime {
    const isElsewhere = this.clockMayLeap && Math.abs(storedUs - this.newestUs) > MAX_START_ERROR_US;
    if (this.tracks.size === 0) {
      if (isElsewhere) this.offsetUs = this.newestUs - storedUs;
      this.newestUs = storedUs + this.offsetUs;
    }
    const track = { offsetUs: this.offsetUs, latestUs: storedUs + this.offsetUs, stepUs: 0 };
    this.tracks.set(trackIndex, track);
    return track;
  }
}
