import type { Worker } from 'node:worker_threads';
import type { Cancel } from '../../foundation/clock.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { Panel, RowsAround } from './panel.js';

/** The bridge from ink to the Terminal: ink lays the rows out, and never touches the screen, the keys or the signals. */
export class InkPanel<Props extends object> implements Panel<Props> {
  private wanted: { readonly props: Props; readonly around: RowsAround } | undefined;
  /** The latest props that went to the worker, and its answer once that is in. */
  private layout: { readonly json: string; rows?: readonly string[] } | undefined;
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
      this.draw(rows);
      this.refresh();
    });
  }

  update(props: Props, around: RowsAround = {}): void {
    this.wanted = { props, around };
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
    if (layout?.rows && json === layout.json) return this.draw(layout.rows);
    this.layout = { json };
    this.worker.postMessage(json);
  }

  private draw(ownRows: readonly string[]): void {
    const { above = [], below = [] } = this.wanted!.around;
    const rows = [...above, ...ownRows, ...below].slice(-this.terminal.maxPanelRows);
    const text = rows.join('\n');
    if (this.isClosed || text === this.drawn) return;
    this.drawn = text;
    this.terminal.setPanel(rows);
  }
}
