import { stripVTControlCharacters } from 'node:util';
import { renderToString } from 'ink';
import { createElement } from 'react';
import type { Cancel } from '../../foundation/clock.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { Panel, PanelComponent } from './panel.js';

/** The bridge from ink to the Terminal: ink lays the rows out, and never touches the screen, the keys or the signals. */
export class InkPanel<Props extends object> implements Panel<Props> {
  private props: Props | undefined;
  private drawn: string | undefined;
  private unsubscribe: Cancel | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly component: PanelComponent<Props>,
  ) {}

  update(props: Props): void {
    this.props = props;
    this.unsubscribe ??= this.terminal.onLayoutChanged(() => this.draw());
    this.draw();
  }

  close(): void {
    this.unsubscribe?.();
    this.terminal.setPanel(undefined);
  }

  private draw(): void {
    const { columns } = this.terminal;
    const wanted = JSON.stringify([columns, this.props]);
    if (!this.props || columns === undefined || wanted === this.drawn) return;
    this.drawn = wanted;
    const text = renderToString(createElement(this.component, { ...this.props, columns }), { columns });
    this.terminal.setPanel((process.env.NO_COLOR ? stripVTControlCharacters(text) : text).split('\n'));
  }
}
