import type { CellCount } from './terminal-streams.js';
import { safeStyledRow } from './text-rows.js';

const MAX_SCREEN_SHARE = 1 / 3;

export type SubtitleRenderer = (columns: number) => readonly string[];

/** The rows between the picture and the other text. No picture reaches into them, so they work with any protocol. */
export class SubtitleBand {
  private render: SubtitleRenderer | undefined;
  private rendered: { readonly columns: number; readonly rows: readonly string[] } | undefined;

  set(render: SubtitleRenderer | undefined): void {
    this.render = render;
    this.rendered = undefined;
  }

  /** `takenRows` are those of the other text. The picture always keeps one. */
  rows({ columns, rows }: CellCount, takenRows: number): readonly string[] {
    if (columns !== this.rendered?.columns) {
      this.rendered = { columns, rows: this.render?.(columns).map(safeStyledRow) ?? [] };
    }
    const room = Math.min(Math.ceil(rows * MAX_SCREEN_SHARE), rows - takenRows - 1);
    return this.rendered.rows.slice(0, Math.max(0, room));
  }
}
