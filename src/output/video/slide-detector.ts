import { US_PER_MS } from '../../foundation/time.js';
import type { VideoFrame } from '../../media/surface.js';

/** A little under a second, so that one frame a second counts however its timing wavers. */
const MIN_SLIDE_MS = 800;

/** Tells a slide show, whose every frame stands for long, from video that has only been paused or sought. */
export class SlideDetector {
  isSlideShow = false;
  private last: { readonly timeUs: number; readonly atMs: number; readonly cameLate: boolean } | undefined;

  /** One long wait proves nothing: in a screen recording, motion follows it. */
  note({ timeUs, format }: VideoFrame, nowMs: number): void {
    const { last } = this;
    const waitMs = last
      ? Math.min(nowMs - last.atMs, Math.abs(timeUs - last.timeUs) / US_PER_MS)
      : 1000 / (format.frameRate ?? Infinity);
    const cameLate = waitMs >= MIN_SLIDE_MS;
    this.isSlideShow = cameLate && (last?.cameLate ?? true);
    this.last = { timeUs, atMs: nowMs, cameLate };
  }
}
