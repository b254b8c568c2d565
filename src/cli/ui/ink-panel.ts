import type { Worker } from 'node:worker_threads';
import type { Cancel } from '../../foundation/clock.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { Panel } from './panel.js';

/** The bridge from ink to the Terminal: ink lays the rows out, and never touches the screen, the keys or the signals. */
export class InkPanel<Props extends object> implements Panel<Props> {
  private wanted: { readonly props: Props; readonly rowsAbove: readonly string[] } | undefined;
  /** The latest props that went to the worker, and its answer once that is in. */
  private layout:
    { readonly json: string; readonly rowsAbove: readonly string[]; rows?: readonly string[] } | undefined;
  private drawn: string | undefined;
  private readonly unsubscribe: Cancel;
  private isClosed = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly worker: Worker,
  ) {
    this.unsubscribe = terminal.onLayoutChanged(() => this.refresh());
    worker.on('message', (rows: readonly string[]) => {
      this.layout!.rows = rows;
      this.draw([...this.layout!.rowsAbove, ...rows]);
      this.refresh();
    });
  }

  update(props: Props, rowsAbove: readonly string[] = []): void {
    this.wanted = { props, rowsAbove };
    this.refresh();
  }

  close(): void {
    this.isClosed = true;
    this.unsubscribe();
    this.terminal.setPanel(undefined);
    void this.worker.terminate();
  }

  /** The worker lays out one state at a time, and those that it misses are skipped. */
  private refresh(): void {
    const { wanted, layout } = this;
    const { columns } = this.terminal;
    if (this.isClosed || !wanted || columns === undefined || (layout && !layout.rows)) return;
    const json = JSON.stringify({ ...wanted.props, columns });
    if (layout?.rows && json === layout.json) return this.draw([...wanted.rowsAbove, ...layout.rows]);
    this.layout = { json, rowsAbove: wanted.rowsAbove };
    this.worker.postMessage(json);
  }

  private draw(allRows: readonly string[]): void {
    const rows = allRows.slice(-this.terminal.maxPanelRows);
    const text = rows.join('\n');
    if (this.isClosed || text === this.drawn) return;
    this.drawn = text;
    this.terminal.setPanel(rows);
  }
}
