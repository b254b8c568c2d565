import { US_PER_SECOND } from '../foundation/time.js';
import type { Timeline } from './timeline.js';

/** A frame this close to an even spacing is put on it. */
export const FRAME_JITTER_US = 5_000;
/** Just under a half, so that the frames of a device twice as fast do not sit on the edge between two slots. */
const SLOT_ROUNDING = 0.49;

/**
 * Gives captured frames their times in the recording. A steady device gives a constant frame rate, an unsteady one
 * keeps its real times, and one that is too fast is thinned to a frame for each slot of the rate.
 */
export class FrameTimer {
  readonly periodUs: number;
  private gridOriginUs = 0;
  private lastSlot = -1;

  constructor(frameRate: number) {
    this.periodUs = US_PER_SECOND / frameRate;
  }

  /** Undefined for a frame that is not recorded. */
  timeOf(captureUs: number, timeline: Timeline): number | undefined {
    const { periodUs, gridOriginUs } = this;
    const latestUs = timeline.mediaTimeOf(captureUs + FRAME_JITTER_US);
    if (latestUs === undefined) return undefined;
    const realUs = latestUs - FRAME_JITTER_US;
    const evenUs = gridOriginUs + Math.round(Math.round((realUs - gridOriginUs) / periodUs) * periodUs);
    const isEven = Math.abs(evenUs - realUs) <= FRAME_JITTER_US;
    const timeUs = isEven ? evenUs : realUs;
    const slot = Math.floor(timeUs / periodUs + SLOT_ROUNDING);
    if (slot <= this.lastSlot) return undefined;
    this.lastSlot = slot;
    if (!isEven) this.gridOriginUs = timeUs;
    return timeUs;
  }
}
