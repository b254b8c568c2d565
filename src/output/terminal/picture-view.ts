import { isDeepStrictEqual } from 'node:util';
import type { Size } from '../../media/media-format.js';
import { DrawBuffer } from './draw-buffer.js';
import * as codes from './escapes.js';
import type { Link } from './link.js';
import { RedrawLoop } from './redraw-loop.js';
import type { CellCount, TerminalOutput } from './terminal-streams.js';

/** The cells that a picture may use, from the top left corner of the screen. */
export interface PictureArea extends CellCount {
  /** Width over height of a cell. */
  readonly cellAspect: number;
  /** Undefined unless the terminal has told. */
  readonly cellPixels: Size | undefined;
  /** It reaches the bottom of the screen. */
  readonly hasLastRow: boolean;
}

/** Draws the picture whenever the terminal is ready for more. */
export interface Painter {
  /** Appends what has changed since the last call, or everything if the screen `isBlank`. Leaves default colours. */
  paint(buffer: DrawBuffer, area: PictureArea, isBlank: boolean): void;
  /** The screen is being given up, for now or for good. Gives the codes that free what the terminal holds of the picture. */
  release?(): string;
}

export interface ScreenLayout {
  readonly area: PictureArea;
  /** The rows below the picture: printable text that fits. */
  readonly textRows: readonly string[];
}

/** The whole screen: a picture above rows of text, sent together as one synchronised update. */
export class PictureView {
  private readonly loop = new RedrawLoop(() => this.draw());
  private readonly buffer = new DrawBuffer();
  private reportsMouse = false;
  private painter: Painter | undefined;
  private shown: ScreenLayout | undefined;

  constructor(
    private readonly output: TerminalOutput,
    private readonly link: Link,
    private readonly layout: () => ScreenLayout,
  ) {}

  get isOpen(): boolean {
    return this.painter !== undefined;
  }

  get idle(): Promise<void> {
    return this.loop.idle;
  }

  open(painter: Painter, reportsMouse: boolean): void {
    this.reportsMouse = reportsMouse;
    this.painter = painter;
    const screen = this.output.isScreen ? codes.ALTERNATE_SCREEN : '';
    void this.output.write(screen + codes.HIDE_CURSOR + codes.WRAP_OFF + (reportsMouse ? codes.MOUSE_ON : ''));
    this.invalidate();
  }

  /** Queues the codes that restore every mode, in place of the rest of an update that a slow terminal has not taken. */
  close(): void {
    const released = this.painter?.release?.() ?? '';
    this.painter = undefined;
    const { output } = this;
    const ending = output.isScreen && this.link.cutShort() ? codes.END_OPEN_SEQUENCE + codes.END_UPDATE : '';
    // What went into a file or a pipe ends with its last picture in view.
    const screen = output.isScreen ? released + codes.NORMAL_SCREEN : codes.moveToRow(output.size.rows - 1);
    const mouse = this.reportsMouse ? codes.MOUSE_OFF : '';
    void output.write(ending + mouse + codes.DEFAULT_COLORS + codes.WRAP_ON + screen + codes.SHOW_CURSOR);
  }

  /** The screen no longer holds what was drawn. */
  invalidate(): void {
    this.shown = undefined;
  }

  refresh(): void {
    this.loop.request();
  }

  private draw(): Promise<void> | undefined {
    const { buffer, painter, shown } = this;
    if (!painter) return undefined;
    if (this.link.isFull) return this.link.nextArrival().then(() => this.refresh());
    const layout = (this.shown = this.layout());
    const isBlank = !shown || !sameArea(shown.area, layout.area);
    buffer.length = 0;
    buffer.append(codes.BEGIN_UPDATE);
    const emptyLength = buffer.length;
    if (isBlank) buffer.append(codes.DEFAULT_COLORS + codes.ERASE_SCREEN);
    painter.paint(buffer, layout.area, isBlank);
    layout.textRows.forEach((text, index) => {
      if (text === (isBlank ? '' : shown.textRows[index])) return;
      buffer.append(codes.moveToRow(layout.area.rows + index) + codes.ERASE_ROW + text);
    });
    if (buffer.length === emptyLength) return undefined;
    buffer.append(codes.END_UPDATE);
    return this.link.send(buffer.bytes);
  }
}

export function sameArea(a: PictureArea, b: PictureArea): boolean {
  return isDeepStrictEqual(a, b);
}
