import { ERASE_BELOW, HIDE_CURSOR, SHOW_CURSOR, WRAP_OFF, WRAP_ON } from './escapes.js';
import { LogBacklog } from './log-backlog.js';
import { RedrawLoop } from './redraw-loop.js';
import type { TerminalOutput } from './terminal-streams.js';

/** The normal screen: log lines scroll above a status line that is redrawn in place. */
export class InlineView {
  private readonly backlog = new LogBacklog();
  private readonly loop = new RedrawLoop(() => this.draw());
  private shownStatus: string | undefined;
  private covered = false;

  /** `status` gives a row of printable text that fits, or undefined for none. */
  constructor(
    readonly output: TerminalOutput,
    private readonly status: (columns: number) => string | undefined,
  ) {}

  log(line: string): void {
    this.backlog.add(line);
    this.refresh();
  }

  refresh(): void {
    this.loop.request();
  }

  /** While a picture covers the screen, lines are kept for afterwards. */
  setCovered(covered: boolean): void {
    if (covered) void this.write(undefined);
    this.covered = covered;
    this.flush();
  }

  /** Queues the update now, however busy the terminal is. */
  flush(): void {
    void this.draw();
  }

  private draw(): Promise<void> | undefined {
    return this.covered ? undefined : this.write(this.status(this.output.size.columns));
  }

  private write(status: string | undefined): Promise<void> | undefined {
    const lines = this.backlog.take();
    const previous = this.shownStatus;
    if (lines.length === 0 && status === previous) return undefined;
    this.shownStatus = status;
    let text = previous === undefined ? '' : `\r${ERASE_BELOW}`;
    text += lines.map((line) => `${line}\r\n`).join('');
    // The cursor rests at the start, so that erasing below it also clears a status that a resize has folded.
    if (status !== undefined) text += `${HIDE_CURSOR}${WRAP_OFF}${status}\r${WRAP_ON}`;
    else if (previous !== undefined) text += SHOW_CURSOR;
    return this.output.write(text);
  }
}
