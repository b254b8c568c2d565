/** A loop over next to nothing, such as a single picture, goes round no faster than this. */
const MIN_LOOP_US = 100_000;

export interface TimeRange {
  readonly startUs: number;
  readonly endUs: number;
}

/** Where playback stops, and where it then goes on, given the end time and the two kinds of loop. */
export class PlayRange {
  endUs = Infinity;
  /** Where to go back to at the end. Undefined for no loop. */
  loopFromUs: number | undefined;
  /** An A-B loop. As in mpv, it does not catch playback that starts beyond it. */
  section: TimeRange | undefined;
  private loopedAtUs = -Infinity;

  /** Where playback that starts at `timeUs` stops. */
  stopUs(timeUs: number): number {
    return Math.min(this.endUs, this.sectionAhead(timeUs)?.endUs ?? Infinity);
  }

  /** Where playback that started at `timeUs` goes on once it has stopped. Undefined if it is then complete. */
  restartUs(timeUs: number): number | undefined {
    return this.sectionAhead(timeUs)?.startUs ?? this.loopFromUs;
  }

  /** Gives 0 if the loop may go round at this real time, and else how long to wait before trying again. */
  tryToGoRound(nowUs: number): number {
    const delayUs = Math.max(0, this.loopedAtUs + MIN_LOOP_US - nowUs);
    if (delayUs === 0) this.loopedAtUs = nowUs;
    return delayUs;
  }

  private sectionAhead(timeUs: number): TimeRange | undefined {
    return this.section && timeUs < this.section.endUs ? this.section : undefined;
  }
}
