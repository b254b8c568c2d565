import { printable } from '../../foundation/printable.js';
import { RowFitter } from './row-fitter.js';

/** A pane that was not reserved grows by a row for each line, up to this. */
const DEFAULT_LOG_ROWS = 3;
const MAX_PANE_SHARE = 1 / 3;

export type StatusRenderer = (columns: number) => string;

/** The text that goes with a picture: a pane of the latest log lines, and the status below it. */
export class TextRows {
  renderStatus: StatusRenderer | undefined;
  private readonly latestLines: string[] = [];
  private readonly fitter: RowFitter;

  constructor(
    private readonly reservedLogRows: number,
    onChanged: () => void,
  ) {
    this.fitter = new RowFitter(onChanged);
  }

  addLine(line: string): void {
    this.latestLines.push(line);
    if (this.latestLines.length > (this.reservedLogRows || DEFAULT_LOG_ROWS)) this.latestLines.shift();
  }

  status(columns: number): string | undefined {
    return this.renderStatus && this.fitter.fit(printable(this.renderStatus(columns)), columns);
  }

  /** How many of a screen's rows the text takes. The picture always keeps one. */
  count(screenRows: number): number {
    return this.paneRows(screenRows) + (this.renderStatus && screenRows > 1 ? 1 : 0);
  }

  render(columns: number, screenRows: number): string[] {
    const paneRows = this.paneRows(screenRows);
    const lines = this.latestLines.slice(Math.max(0, this.latestLines.length - paneRows));
    return Array.from({ length: this.count(screenRows) }, (_, row) =>
      row < paneRows ? this.fitter.fit(lines[row] ?? '', columns) : (this.status(columns) ?? ''),
    );
  }

  private paneRows(screenRows: number): number {
    return Math.min(this.reservedLogRows || this.latestLines.length, Math.floor(screenRows * MAX_PANE_SHARE));
  }
}
