import { stripVTControlCharacters } from 'node:util';
import { renderToString } from 'ink';
import { createElement } from 'react';
import type { Cancel } from '../../foundation/clock.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { Panel, PanelComponent } from './panel.js';

/** The bridge from ink to the Terminal: ink lays the rows out, and never touches the screen, the keys or the signals. */
export class InkPanel<Props extends object> implements Panel<Props> {
  private props: Props | undefined;
  private rowsAbove: readonly string[] = [];
  private rendered: { readonly key: string; readonly rows: readonly string[] } | undefined;
  private drawn: string | undefined;
  private unsubscribe: Cancel | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly component: PanelComponent<Props>,
  ) {}

  update(props: Props, rowsAbove: readonly string[] = []): void {
    this.rowsAbove = rowsAbove;
    this.props = props;
    this.unsubscribe ??= this.terminal.onLayoutChanged(() => this.draw());
    this.draw();
  }

  close(): void {
    this.unsubscribe?.();
    this.terminal.setPanel(undefined);
  }

  private draw(): void {
    const { columns, maxPanelRows } = this.terminal;
    if (!this.props || columns === undefined) return;
    const rows = [...this.rowsAbove, ...this.render(this.props, columns)].slice(-maxPanelRows);
    const wanted = rows.join('\n');
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    this.terminal.setPanel(rows);
  }

  private render(props: Props, columns: number): readonly string[] {
    const key = JSON.stringify([columns, props]);
    if (key !== this.rendered?.key) {
      const text = renderToString(createElement(this.component, { ...props, columns }), { columns });
      this.rendered = { key, rows: (process.env.NO_COLOR ? stripVTControlCharacters(text) : text).split('\n') };
    }
    return this.rendered.rows;
  }
}
