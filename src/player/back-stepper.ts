import type { ShownPicture } from './render-entries.js';

/** Each step back is a seek, and a held key must not go on stepping for long after it is let go. */
const MAX_WAITING_STEPS = 3;

/** An exact seek to `timeUs`, decoded from the sync sample at or before `decodeFromUs`. */
export interface StepSeek {
  readonly timeUs: number;
  readonly decodeFromUs: number;
}

/** Turns steps back into seeks. Frame times are not regular, so only decoding tells which frame came before another. */
export class BackStepper {
  private waitingSteps = 0;
  private hasLookedBack = false;

  add(): void {
    this.waitingSteps = Math.min(this.waitingSteps + 1, MAX_WAITING_STEPS);
  }

  /** Takes back a step that has not begun, if there is one. */
  remove(): boolean {
    if (this.waitingSteps === 0) return false;
    this.waitingSteps--;
    this.hasLookedBack = false;
    return true;
  }

  cancel(): void {
    this.waitingSteps = 0;
    this.hasLookedBack = false;
  }

  /** Call it whenever no seek is under way. */
  nextSeek(shown: ShownPicture | undefined): StepSeek | undefined {
    if (this.waitingSteps === 0) return undefined;
    if (shown?.previousUs !== undefined) {
      this.waitingSteps--;
      this.hasLookedBack = false;
      return { timeUs: shown.previousUs, decodeFromUs: shown.previousUs };
    }
    if (shown && shown.timeUs > 0 && !this.hasLookedBack) {
      // Decoding began at this frame. Coming to it again from the group before shows which one precedes it.
      this.hasLookedBack = true;
      return { timeUs: shown.timeUs, decodeFromUs: shown.timeUs - 1 };
    }
    this.cancel();
    return undefined;
  }
}
