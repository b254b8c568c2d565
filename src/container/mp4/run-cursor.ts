import { countLeading } from '../search.js';

const MARK_SHIFT = 8;
const RUNS_PER_MARK = 1 << MARK_SHIFT;

/**
 * A place in a run-length table: stts, ctts or stsc. It walks no further than it is asked to, and leaves marks on its
 * way so that going back is quick.
 */
export class RunCursor {
  run = 0;
  /** The first sample of the run, and its time. */
  firstSample = 0;
  firstTime = 0;
  private readonly markSamples = [0];
  private readonly markTimes = [0];

  constructor(
    private readonly runCount: number,
    private readonly samplesIn: (run: number) => number,
    private readonly sampleDuration: (run: number) => number = () => 0,
  ) {}

  /** Past the end of the table it stays on the last run, and gives false. */
  moveToSample(sample: number): boolean {
    if (this.runCount === 0) return false;
    this.jumpNear(this.markSamples, sample, this.firstSample);
    while (sample >= this.firstSample + this.samplesIn(this.run)) if (!this.step()) return false;
    return true;
  }

  /** Moves to the run that holds `time`, or else the nearest. */
  moveToTime(time: number): void {
    if (this.runCount === 0) return;
    this.jumpNear(this.markTimes, time, this.firstTime);
    while (time >= this.firstTime + this.samplesIn(this.run) * this.sampleDuration(this.run) && this.step());
  }

  private jumpNear(marks: readonly number[], target: number, current: number): void {
    const nextMark = marks[(this.run >> MARK_SHIFT) + 1] ?? Infinity;
    if (target >= current && target < nextMark) return;
    const mark = Math.max(0, countLeading(marks.length, (index) => marks[index]! <= target) - 1);
    this.run = mark * RUNS_PER_MARK;
    this.firstSample = this.markSamples[mark]!;
    this.firstTime = this.markTimes[mark]!;
  }

  private step(): boolean {
    if (this.run + 1 >= this.runCount) return false;
    const samples = this.samplesIn(this.run);
    this.firstSample += samples;
    this.firstTime += samples * this.sampleDuration(this.run);
    if (++this.run === this.markSamples.length * RUNS_PER_MARK) {
      this.markSamples.push(this.firstSample);
      this.markTimes.push(this.firstTime);
    }
    return true;
  }
}
