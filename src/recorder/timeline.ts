/** A stretch of the capture clock that is recorded. */
export interface Span {
  readonly fromUs: number;
  /** Infinity while it is open. */
  readonly toUs: number;
  /** Where it starts in the recording. */
  readonly mediaUs: number;
}

/**
 * Which times of the capture clock are recorded, and where they land. Every track is cut by the times at which its
 * buffers were captured, not at which they arrived, so a pause takes the same stretch out of each.
 */
export class Timeline {
  /** The capture time at which the recording ends; Infinity while that is not known. */
  endUs = Infinity;
  private readonly stretches: Span[] = [];

  /** Spans last a multiple of `stepUs`, so that a pause leaves the frames evenly spaced. */
  constructor(
    readonly originUs: number,
    private readonly stepUs: number,
    private readonly maxDurationUs = Infinity,
  ) {
    this.open(originUs, 0);
  }

  get spans(): readonly Span[] {
    return this.stretches;
  }

  /** How much has been recorded by a time of the capture clock. */
  durationAt(captureUs: number): number {
    const span = this.stretches.findLast(({ fromUs }) => fromUs <= captureUs);
    return span ? span.mediaUs + Math.min(captureUs, span.toUs) - span.fromUs : 0;
  }

  /** Undefined for a time that is not recorded. */
  mediaTimeOf(captureUs: number): number | undefined {
    const span = this.stretches.findLast(({ fromUs }) => fromUs <= captureUs);
    return span && captureUs < span.toUs ? span.mediaUs + captureUs - span.fromUs : undefined;
  }

  pause(nowUs: number): void {
    const atUs = this.nextStep(nowUs);
    if (atUs >= this.endUs) return;
    this.cut(atUs);
    // The duration limit is reached later now.
    this.endUs = Infinity;
  }

  resume(nowUs: number): void {
    const { toUs } = this.stretches.at(-1)!;
    if (this.endUs === Infinity && toUs !== Infinity) {
      this.open(Math.max(toUs, this.nextStep(nowUs)), this.durationAt(toUs));
    }
  }

  end(nowUs: number): void {
    this.endUs = Math.min(this.endUs, this.nextStep(nowUs));
    this.cut(this.endUs);
  }

  private open(fromUs: number, mediaUs: number): void {
    this.endUs = fromUs + this.maxDurationUs - mediaUs;
    this.stretches.push({ fromUs, toUs: this.endUs, mediaUs });
  }

  private cut(atUs: number): void {
    const last = this.stretches.pop()!;
    this.stretches.push({ ...last, toUs: Math.max(last.fromUs, Math.min(last.toUs, atUs)) });
  }

  private nextStep(timeUs: number): number {
    // A time that was itself rounded onto a step stays there.
    const steps = Math.ceil(Math.max(0, timeUs - this.originUs - 1) / this.stepUs);
    return this.originUs + Math.round(steps * this.stepUs);
  }
}
