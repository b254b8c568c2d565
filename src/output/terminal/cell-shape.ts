import { CSI } from './escapes.js';
import type { TerminalOutput } from './terminal-streams.js';
import { waitAtMost } from './wait-at-most.js';

const USUAL_CELL_ASPECT = 1 / 2;
const PLAUSIBLE_ASPECT = { min: 1 / 4, max: 1 };
/** The text area in pixels; a cell in pixels; and the status, which every terminal answers and so marks the end. */
const QUESTIONS = `${CSI}14t${CSI}16t${CSI}5n`;
const LAST_ANSWER = `${CSI}0n`;
const PIXEL_ANSWER = /^.\[([46]);(\d+);(\d+)t$/;
const ANSWER_PATIENCE_MS = 500;

/** Asks the terminal for the shape of its cells. Nothing waits for the answer. */
export class CellShape {
  /** Width over height. */
  aspect = USUAL_CELL_ASPECT;
  private answeredAspect: number | undefined;
  private question: { readonly askedAtMs: number; readonly answered: Promise<void>; finish(): void } | undefined;

  constructor(
    private readonly output: TerminalOutput,
    private readonly onChanged: () => void,
  ) {}

  /** One question is open at a time, so a terminal that never answers is asked only once. */
  ask(): void {
    if (this.question) return;
    let finish!: () => void;
    const answered = new Promise<void>((resolve) => (finish = resolve));
    this.question = { askedAtMs: performance.now(), answered, finish };
    void this.output.write(QUESTIONS);
  }

  read(report: string): void {
    const [, subject, height, width] = PIXEL_ANSWER.exec(report) ?? [];
    if (subject) {
      const { columns, rows } = this.output.size;
      const aspect = (Number(width) / Number(height)) * (subject === '4' ? rows / columns : 1);
      if (aspect >= PLAUSIBLE_ASPECT.min && aspect <= PLAUSIBLE_ASPECT.max) this.answeredAspect = aspect;
    } else if (report === LAST_ANSWER) {
      this.question?.finish();
      this.question = undefined;
      if (this.answeredAspect === undefined || this.answeredAspect === this.aspect) return;
      this.aspect = this.answeredAspect;
      this.onChanged();
    }
  }

  /** Waits briefly for an answer that is on its way, which would otherwise be typed into the shell. */
  async settle(): Promise<void> {
    if (!this.question) return;
    const remainingMs = this.question.askedAtMs + ANSWER_PATIENCE_MS - performance.now();
    if (remainingMs > 0) await waitAtMost(remainingMs, this.question.answered);
  }
}
