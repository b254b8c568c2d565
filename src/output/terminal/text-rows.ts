import { printable } from '../../foundation/printable.js';
import { DEFAULT_COLORS } from './escapes.js';
import { RowFitter } from './row-fitter.js';

/** A pane that was not reserved grows with the lines, which it wraps, up to this. */
const DEFAULT_LOG_ROWS = 4;
/** And it gives its rows back this long after the last line. The lines are printed again at exit. */
const PANE_MS = 15_000;
const MAX_PANE_SHARE = 1 / 3;
/** The one kind of escape code that a panel may hold: colours and text styles. */
// eslint-disable-next-line no-control-regex
const STYLE = /(\x1b\[[\d;]*m)/;

export type StatusRenderer = (columns: number) => string;

/** The text that goes with a picture: a pane of the latest log lines, and the status or a panel below it. */
export class TextRows {
  renderStatus: StatusRenderer | undefined;
  private panel: readonly string[] | undefined;
  private readonly latestLines: string[] = [];
  private fadeTimer: NodeJS.Timeout | undefined;
  readonly fitter: RowFitter;

  constructor(
    private readonly reservedLogRows: number,
    private readonly onChanged: () => void,
  ) {
    this.fitter = new RowFitter(onChanged);
  }

  addLine(line: string, columns: number): void {
    this.latestLines.push(...(this.reservedLogRows ? [line] : this.wrap(line, columns)));
    this.latestLines.splice(0, this.latestLines.length - (this.reservedLogRows || DEFAULT_LOG_ROWS));
    clearTimeout(this.fadeTimer);
    if (this.reservedLogRows === 0) this.fadeTimer = setTimeout(() => this.emptyPane(), PANE_MS).unref();
  }

  setPanel(rows: readonly string[] | undefined): void {
    this.panel = rows?.map(safeStyledRow);
  }

  statusRows(columns: number, screenRows: number): readonly string[] {
    if (this.panel) return this.panel.slice(0, this.statusCount(screenRows));
    return this.renderStatus ? [this.fitter.fit(printable(this.renderStatus(columns)), columns)] : [];
  }

  /** How many of a screen's rows the text takes. The picture always keeps one. */
  count(screenRows: number): number {
    return this.paneRows(screenRows) + (screenRows > 1 ? this.statusCount(screenRows) : 0);
  }

  render(columns: number, screenRows: number): string[] {
    const paneRows = this.paneRows(screenRows);
    const lines = this.latestLines.slice(Math.max(0, this.latestLines.length - paneRows));
    const status = this.statusRows(columns, screenRows);
    return Array.from({ length: this.count(screenRows) }, (_, row) =>
      row < paneRows ? this.fitter.fit(lines[row] ?? '', columns) : (status[row - paneRows] ?? ''),
    );
  }

  maxPanelRows(screenRows: number): number {
    return Math.max(1, screenRows - this.paneRows(screenRows) - 1);
  }

  /** A message ends with its cause and its remedy, so cutting it at the edge would lose what matters. */
  private wrap(line: string, columns: number): string[] {
    const rows: string[] = [];
    for (let rest = line; rest !== '' && rows.length < DEFAULT_LOG_ROWS;) {
      const fitting = this.fitter.fit(rest, columns);
      const end = fitting === rest ? rest.length : fitting.lastIndexOf(' ') + 1 || fitting.length;
      rows.push(rest.slice(0, end));
      rest = rest.slice(end);
    }
    return rows;
  }

  private emptyPane(): void {
    this.latestLines.length = 0;
    this.onChanged();
  }

  private statusCount(screenRows: number): number {
    if (!this.panel) return this.renderStatus ? 1 : 0;
    return Math.min(this.panel.length, this.maxPanelRows(screenRows));
  }

  private paneRows(screenRows: number): number {
    return Math.min(this.reservedLogRows || this.latestLines.length, Math.floor(screenRows * MAX_PANE_SHARE));
  }
}

/** Keeps colours and text styles, which end with the row, and makes all else printable. */
export function safeStyledRow(row: string): string {
  const safe = (part: string, index: number): string => (index % 2 === 0 ? printable(part) : part);
  return row.split(STYLE).map(safe).join('') + DEFAULT_COLORS;
}
