import type { Cancel, Clock } from '../foundation/clock.js';

/** A picture that takes longer than this leaves the thread idle, so the sound may as well go ahead. */
const MAX_HOLD_US = 80_000;

/**
 * Holds the decoding of sound back until the first picture of a start or a seek has been shown. The two share a thread,
 * and the picture is seen at once, whereas the sound has to wait for the clock anyway.
 */
export class SoundHold {
  private held: { readonly resume: () => void; readonly cancelTimer: Cancel } | undefined;

  constructor(private readonly clock: Clock) {}

  hold(resume: () => void): void {
    this.cancel();
    this.held = { resume, cancelTimer: this.clock.schedule(this.clock.nowUs() + MAX_HOLD_US, () => this.release()) };
  }

  release(): void {
    const { held } = this;
    this.cancel();
    held?.resume();
  }

  cancel(): void {
    this.held?.cancelTimer();
    this.held = undefined;
  }
}
