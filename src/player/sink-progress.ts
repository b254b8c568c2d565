const STUCK_SINK_US = 1_500_000;
/** The position of a device that stands still wavers by less than this. */
const MIN_PROGRESS_US = 100_000;
/** A longer time between two looks at the sink was spent stopped or starved, and is not held against it. */
const MAX_LOOK_INTERVAL_US = 250_000;

/** Tells, from repeated looks at its position, when a sink has had sound to play for a long time and played none of it. */
export class SinkProgress {
  /** As of the latest look. */
  isStuck = false;
  private watch: { readonly fromUs: number | undefined; lookedAtUs: number; stillUs: number } | undefined;

  /** Whether the sink had told a position when the present watch began. */
  get hasPosition(): boolean {
    return this.watch?.fromUs !== undefined;
  }

  /** `heardUs` is undefined while the sink is not known to be running. One that `isStarved` has a reason to stand. */
  look(nowUs: number, heardUs: number | undefined, isStarved: boolean): void {
    const { watch } = this;
    const hasMoved = heardUs !== undefined && Math.abs(heardUs - (watch?.fromUs ?? Infinity)) > MIN_PROGRESS_US;
    if (!watch || isStarved || hasMoved) {
      this.watch = { fromUs: heardUs, lookedAtUs: nowUs, stillUs: 0 };
      this.isStuck = false;
    } else {
      watch.stillUs += Math.min(nowUs - watch.lookedAtUs, MAX_LOOK_INTERVAL_US);
      watch.lookedAtUs = nowUs;
      this.isStuck = watch.stillUs > STUCK_SINK_US;
    }
  }

  /** The time until the next look does not count. */
  onPaused(): void {
    this.watch = undefined;
  }
}
