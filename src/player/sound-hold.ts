import type { Cancel, Clock } from '../foundation/clock.js';

/** A picture that takes longer than this leaves the thread idle, so the sound may as well go ahead. */
const MAX_HOLD_US = 80_000;
/** A terminal takes a picture in many small writes, each of which needs the thread. */
const SENDING_US = 10_000;

/**
 * Holds the first decoding of sound back until the first picture is out. Setting sound up takes the thread that they
 * share for tens of ms, and the picture is seen at once, whereas the sound has to wait for the clock anyway.
 */
export class SoundHold {
  private held: { readonly resume: () => void; readonly untilUs: number; readonly cancel: Cancel } | undefined;
  private isOver = false;

  constructor(private readonly clock: Clock) {}

  /** Calls `resume` at once if the sound has ever been let go, or the hold is waived. */
  hold(resume: () => void): void {
    if (this.isOver) resume();
    else this.holdUntil(resume, this.clock.nowUs() + MAX_HOLD_US);
  }

  /** For a player that stands by, and so shows no picture. */
  waive(): void {
    this.isOver = true;
  }

  onPictureShown(): void {
    const { held } = this;
    if (held) this.holdUntil(held.resume, Math.min(held.untilUs, this.clock.nowUs() + SENDING_US));
  }

  cancel(): void {
    this.held?.cancel();
    this.held = undefined;
  }

  private holdUntil(resume: () => void, untilUs: number): void {
    this.cancel();
    const cancel = this.clock.schedule(untilUs, () => {
      this.held = undefined;
      this.isOver = true;
      resume();
    });
    this.held = { resume, untilUs, cancel };
  }
}
