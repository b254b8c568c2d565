import { CSI } from './escapes.js';
import type { TerminalOutput } from './terminal-streams.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';

/** Every terminal answers this, and in its turn, so the answer marks the end of those before it. */
const STATUS_QUESTION = `${CSI}5n`;
const STATUS_ANSWER = `${CSI}0n`;
/** How long an answer counts as being on its way, by whether the terminal has ever given one. */
const PATIENCE_MS = { silent: 1000, answering: 3000 };
const MAX_REPORTS = 32;

/** What the terminal reported in reply. Undefined if it could not be asked, or the question was abandoned. */
export type Answer = readonly string[] | undefined;

interface OpenQuestion {
  readonly askedAtMs: number;
  readonly reports: string[];
  readonly answer: Promise<Answer>;
  readonly resolve: (answer: Answer) => void;
}

/** Pairs questions to the terminal with its replies. */
export class Questions {
  hasAnswered = false;
  private readonly open: OpenQuestion[] = [];

  /** Nothing is asked unless `isListening`, since the reply would go to the shell. */
  constructor(
    private readonly output: TerminalOutput,
    private readonly isListening: () => boolean,
  ) {}

  get awaitsAnswer(): boolean {
    return this.patienceLeftMs > 0;
  }

  /** Stays pending for as long as the terminal is silent. */
  ask(questions: string): Promise<Answer> {
    if (!this.isListening()) return Promise.resolve(undefined);
    let resolve!: (answer: Answer) => void;
    const answer = new Promise<Answer>((settle) => (resolve = settle));
    this.open.push({ askedAtMs: performance.now(), reports: [], answer, resolve });
    void this.output.write(questions + STATUS_QUESTION);
    return answer;
  }

  read(report: string): void {
    const [oldest] = this.open;
    if (!oldest) return;
    if (report === STATUS_ANSWER) {
      this.hasAnswered = true;
      this.open.shift();
      oldest.resolve(oldest.reports);
    } else if (oldest.reports.length < MAX_REPORTS) {
      oldest.reports.push(report);
    }
  }

  /** Waits for answers that are on their way, which would otherwise be typed into the shell. */
  async settle(): Promise<void> {
    if (this.awaitsAnswer) await waitAtMost(this.patienceLeftMs, this.open.at(-1)!.answer);
  }

  /** For when the answers have been lost, or will go to someone else. */
  abandon(): void {
    for (const { resolve } of this.open.splice(0)) resolve(undefined);
  }

  private get patienceLeftMs(): number {
    const newest = this.open.at(-1);
    if (!newest || this.output.failure) return 0;
    return newest.askedAtMs + PATIENCE_MS[this.hasAnswered ? 'answering' : 'silent'] - performance.now();
  }
}
