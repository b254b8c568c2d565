import type { Clock } from '../foundation/clock.js';
import type { Tracer } from '../trace/tracer.js';

/** A new anchor this close to the old one is jitter in the sink's report. Android allows 10 ms, which the eye would keep. */
const ANCHOR_TOLERANCE_US = 3_000;

/** Maps real time to media time, from an anchor and a rate, up to a ceiling. */
export class MediaClock {
  private anchor: { mediaUs: number; realUs: number } | undefined;
  private rate = 0;
  private ceilingUs = Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly tracer: Tracer | undefined,
  ) {}

  /** Undefined until the first anchor. */
  get nowUs(): number | undefined {
    return this.anchor && Math.min(this.project(this.anchor), this.ceilingUs);
  }

  /** Says that `mediaUs` was, or will be, presented at `realUs`. */
  updateAnchor(mediaUs: number, realUs = this.clock.nowUs()): void {
    const anchor = { mediaUs, realUs };
    const stepUs = this.anchor && this.project(anchor) - this.project(this.anchor);
    if (stepUs !== undefined && Math.abs(stepUs) < ANCHOR_TOLERANCE_US) return;
    this.anchor = anchor;
    this.trace(stepUs);
  }

  /** Media time stands still on reaching `ceilingUs`, and goes on from there when the ceiling is raised. */
  setCeiling(ceilingUs: number): void {
    if (this.anchor && this.project(this.anchor) > this.ceilingUs) this.reanchor();
    this.ceilingUs = ceilingUs;
  }

  /** Time stays continuous. Rate 0 is pause. */
  setRate(rate: number): void {
    if (rate === this.rate) return;
    this.reanchor();
    this.rate = rate;
    this.trace();
  }

  /** How long until `mediaUs` is due, in real time. Infinity if it never will be as things stand. */
  delayUntil(mediaUs: number): number {
    const { nowUs } = this;
    if (nowUs === undefined) return Infinity;
    if (mediaUs <= nowUs) return 0;
    return mediaUs > this.ceilingUs ? Infinity : (mediaUs - nowUs) / this.rate;
  }

  clearAnchor(): void {
    this.anchor = undefined;
    this.ceilingUs = Infinity;
  }

  private trace(stepUs?: number): void {
    if (!this.tracer || !this.anchor) return;
    const timeUs = this.project(this.anchor);
    this.tracer({ layer: 'Renderer', id: 'renderer', event: 'clock', timeUs, rate: this.rate, stepUs });
  }

  private reanchor(): void {
    const mediaUs = this.nowUs;
    if (mediaUs !== undefined) this.anchor = { mediaUs, realUs: this.clock.nowUs() };
  }

  private project({ mediaUs, realUs }: { mediaUs: number; realUs: number }): number {
    return mediaUs + Math.round((this.clock.nowUs() - realUs) * this.rate);
  }
}
