import type { SyncSeekMode } from '../container/media-extractor.js';
import type { GenericSource } from './generic-source.js';

/** `closest` is exact: the first frame and the first sample at or after the target. */
export type SeekMode = SyncSeekMode | 'closest';

export interface Seek {
  readonly timeUs: number;
  readonly mode: SeekMode;
  /** An exact seek settles for a key frame this near, which spares decoding up to the target. */
  readonly slackUs?: number;
  /** Where an exact seek is to begin decoding, if that is before its target. */
  readonly decodeFromUs?: number;
}

/** What a seek has to allow for in the tracks that are playing. */
export interface SeekedTracks {
  readonly hasVideo: boolean;
  readonly audioDelayUs: number;
}

/** The seeks of one player: one is in flight at a time, and only the latest waits, so a held key queues up no work. */
export class SeekQueue {
  /** From `begin` until its first output. */
  inFlight: Seek | undefined;
  waiting: Seek | undefined;

  constructor(private readonly source: GenericSource) {}

  /** Where playback will be after all of them. Undefined while there is none. */
  get targetUs(): number | undefined {
    return (this.waiting ?? this.inFlight)?.timeUs;
  }

  /** Puts the one that waits in flight, in place of any other. */
  begin(): Seek | undefined {
    const seek = this.waiting;
    if (seek) [this.inFlight, this.waiting] = [seek, undefined];
    return seek;
  }

  /** Gives the time of the key frame at which to resume, or nothing if that is to be the target itself. */
  async moveSource(seek: Seek, { hasVideo, audioDelayUs }: SeekedTracks): Promise<number | undefined> {
    const { timeUs, mode, slackUs = 0, decodeFromUs = timeUs } = seek;
    if (mode !== 'closest') return this.source.seekTo(timeUs, mode);
    // Sound alone costs nothing to decode up to the target, and delayed sound lies before the key frame.
    if (slackUs > 0 && hasVideo && audioDelayUs <= 0) {
      const keyFrameUs = await this.source.seekTo(timeUs, 'closestSync');
      if (Math.abs(keyFrameUs - timeUs) <= slackUs || seek !== this.inFlight) return keyFrameUs;
    }
    const soundFromUs = Math.max(0, timeUs - audioDelayUs);
    await this.source.seekTo(Math.min(decodeFromUs, soundFromUs), 'previousSync');
    return undefined;
  }
}
