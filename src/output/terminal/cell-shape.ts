import type { Size } from '../../media/media-format.js';
import { CSI } from './escapes.js';
import type { Questions } from './questions.js';
import type { CellCount, TerminalOutput } from './terminal-streams.js';

const USUAL_CELL_ASPECT = 1 / 2;
const PLAUSIBLE_ASPECT = { min: 1 / 4, max: 1 };
const PLAUSIBLE_HEIGHT = { min: 4, max: 400 };
/** The text area in pixels, and a cell in pixels. Some terminals know only one of them. */
const QUESTIONS = `${CSI}14t${CSI}16t`;
const PIXEL_ANSWER = /^.\[([46]);(\d+);(\d+)t$/;

/** Asks the terminal for the size of its cells. */
export class CellShape {
  /** Undefined until the terminal has told. */
  pixels: Size | undefined;
  private isAsking = false;
  private isStale = false;

  constructor(
    private readonly output: TerminalOutput,
    private readonly questions: Questions,
    private readonly onAnswered: () => void,
  ) {}

  /** Width over height. */
  get aspect(): number {
    return this.pixels ? this.pixels.width / this.pixels.height : USUAL_CELL_ASPECT;
  }

  /** One question is open at a time, so a terminal that never answers is asked only once. */
  async ask(): Promise<void> {
    this.isStale = this.isAsking;
    if (this.isAsking) return;
    this.isAsking = true;
    const reports = await this.questions.ask(QUESTIONS);
    this.isAsking = false;
    // An answer from before a resize would be divided by the wrong count of cells.
    if (this.isStale) return this.ask();
    if (!reports) return;
    for (const report of reports) this.pixels = cellPixels(report, this.output.size) ?? this.pixels;
    this.onAnswered();
  }
}

function cellPixels(report: string, { columns, rows }: CellCount): Size | undefined {
  const [, subject, pixelsDown, pixelsAcross] = PIXEL_ANSWER.exec(report) ?? [];
  const width = Math.floor(Number(pixelsAcross) / (subject === '4' ? columns : 1));
  const height = Math.floor(Number(pixelsDown) / (subject === '4' ? rows : 1));
  return isWithin(width / height, PLAUSIBLE_ASPECT) && isWithin(height, PLAUSIBLE_HEIGHT)
    ? { width, height }
    : undefined;
}

function isWithin(value: number, { min, max }: { min: number; max: number }): boolean {
  return value >= min && value <= max;
}
