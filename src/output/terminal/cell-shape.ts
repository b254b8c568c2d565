import type { Size } from '../../media/media-format.js';
import { CSI } from './escapes.js';
import type { Questions } from './questions.js';
import type { CellCount, TerminalOutput } from './terminal-streams.js';

const USUAL_CELL_ASPECT = 1 / 2;
const PLAUSIBLE_ASPECT = { min: 1 / 4, max: 1 };
const PLAUSIBLE_HEIGHT = { min: 4, max: 400 };
/** The text area in pixels, and a cell in pixels. Some terminals know only one of them. */
const QUESTIONS = `${CSI}14t${CSI}16t`;
const WINDOW_ANSWER = /^.\[4;(\d+);(\d+)t$/;
const CELL_ANSWER = /^.\[6;(\d+);(\d+)t$/;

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
    const pixels = reports && (await this.cellFrom(reports));
    this.isAsking = false;
    // An answer from before a resize has been divided by the wrong count of cells.
    if (this.isStale) return this.ask();
    if (!pixels) return;
    this.pixels = pixels;
    this.onAnswered();
  }

  private async cellFrom(reports: readonly string[]): Promise<Size | undefined> {
    const { output } = this;
    // Debian's xterm, for one, refuses both questions but tells the kernel.
    return (
      divide(findSize(reports, CELL_ANSWER), { columns: 1, rows: 1 }) ??
      divide(findSize(reports, WINDOW_ANSWER), output.size) ??
      divide(await output.windowPixels?.(), output.size)
    );
  }
}

function findSize(reports: readonly string[], pattern: RegExp): Size | undefined {
  const [height, width] = reports.flatMap((report) => pattern.exec(report)?.slice(1) ?? []).map(Number);
  return width && height ? { width, height } : undefined;
}

/** Undefined unless it gives a plausible cell. */
function divide(pixels: Size | undefined, { columns, rows }: CellCount): Size | undefined {
  if (!pixels) return undefined;
  const cell = { width: Math.floor(pixels.width / columns), height: Math.floor(pixels.height / rows) };
  return isWithin(cell.width / cell.height, PLAUSIBLE_ASPECT) && isWithin(cell.height, PLAUSIBLE_HEIGHT)
    ? cell
    : undefined;
}

function isWithin(value: number, { min, max }: { min: number; max: number }): boolean {
  return value >= min && value <= max;
}
