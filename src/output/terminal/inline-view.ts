import { CSI, ERASE_BELOW, HIDE_CURSOR, SHOW_CURSOR, WRAP_OFF, WRAP_ON } from './escapes.js';
import { LogBacklog } from './log-backlog.js';
import { RedrawLoop } from './redraw-loop.js';
import type { CellCount, TerminalOutput } from './terminal-streams.js';

/** The normal screen: log lines scroll above a status line that is redrawn in place. */
export class InlineView {
  private readonly backlog = new LogBacklog();
  private readonly loop = new RedrawLoop(() => this.draw());
  private shownStatus: string | undefined;
  private covered = false;

  /** `status` gives the rows of the status, which may be none. */
  constructor(
    readonly output: TerminalOutput,
    private readonly status: (size: CellCount) => readonly string[],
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
    if (this.covered) return undefined;
    const rows = this.status(this.output.size);
    const backToTop = rows.length > 1 ? `${CSI}${rows.length - 1}A` : '';
    return this.write(rows.length > 0 ? rows.join('\r\n') + backToTop : undefined);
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
