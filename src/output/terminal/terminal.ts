import type { Cancel } from '../../foundation/clock.js';
import { printable } from '../../foundation/printable.js';
import { CellShape } from './cell-shape.js';
import { InlineView } from './inline-view.js';
import { Link } from './link.js';
import { Listeners } from '../../foundation/listeners.js';
import type { MouseEvent } from './mouse.js';
import { PictureView, type Painter, type PictureArea, type ScreenLayout } from './picture-view.js';
import { processStreams } from './process-streams.js';
import type { Answer } from './questions.js';
import { SubtitleBand, type SubtitleRenderer } from './subtitle-band.js';
import type { CellCount, TerminalStreams } from './terminal-streams.js';
import { TextRows, type StatusRenderer } from './text-rows.js';
import { UserInput } from './user-input.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';

/** A terminal that takes no byte for this long is given up on, so that the process can still end. */
const STALL_PATIENCE_MS = 3000;
const SUSPEND_PATIENCE_MS = 500;

export interface TerminalOptions {
  /** Rows kept for log lines under a picture from the start. Without it, the pane appears with the first line. */
  readonly logRows?: number;
}

/** The one owner of the terminal. Pictures, the status and log lines all pass through it, so none tears another. */
export class Terminal {
  private readonly text: TextRows;
  private readonly subtitles = new SubtitleBand();
  /** On standard output if that is a screen, else on standard error if that is. */
  private readonly inline: InlineView | undefined;
  private readonly picture: PictureView;
  private readonly input: UserInput;
  private readonly link: Link;
  private readonly cellShape: CellShape;
  private readonly suspendListeners = new Listeners<[], unknown>();
  private readonly resumeListeners = new Listeners();
  private readonly goneListeners = new Listeners();
  private readonly layoutListeners = new Listeners();
  private readonly subscriptions: (Cancel | undefined)[];
  private painter: Painter | undefined;
  private state: 'open' | 'suspended' | 'closed' = 'open';
  private closing: Promise<void> | undefined;

  /** `keysFromStdin` is false when standard input carries media. */
  static open(options: TerminalOptions & { readonly keysFromStdin: boolean }): Terminal {
    return new Terminal(processStreams(options.keysFromStdin), options);
  }

  constructor(
    private readonly streams: TerminalStreams,
    options: TerminalOptions = {},
  ) {
    const { output, errors, job } = streams;
    const screen = [output, errors].find(({ isScreen }) => isScreen);
    this.text = new TextRows(errors === output ? (options.logRows ?? 0) : 0, () => this.relayout());
    this.inline =
      screen &&
      new InlineView(screen, (size) =>
        this.mayDraw ? this.withSubtitles(size, this.text.statusRows(size.columns, size.rows)) : [],
      );
    this.input = new UserInput(streams, () => this.state === 'open');
    this.link = new Link(output, this.input.questions, streams.busyMs ?? (() => 0));
    this.picture = new PictureView(output, this.link, () => this.layout());
    this.cellShape = new CellShape(output, this.input.questions, () => this.relayout());
    process.on('exit', this.restoreAtExit);
    this.subscriptions = [
      screen?.onResize(() => this.reclaimScreen()),
      output.onFailure(() => this.relayout()),
      screen?.onFailure(() => this.goneListeners.emit()),
      job?.watch({
        beforeStop: () => this.prepareToStop(),
        afterStop: () => this.resume(),
        onPlaceChanged: () => this.onPlaceChanged(),
      }),
    ];
  }

  /** Standard output is a terminal that understands escape codes. */
  get canDraw(): boolean {
    return this.streams.output.isScreen;
  }

  /**
   * A key is the character typed (`q`, `Q`, `[`) or a name (`space`, `enter`, `escape`, `left`, `pageup`), after any of
   * `ctrl+`, `alt+` and `shift+`. Raw mode starts with the first listener, who must act on `ctrl+c`.
   * Terminal acts on `ctrl+z` itself.
   */
  onKey(listener: (key: string) => void): Cancel {
    const cancel = this.input.keyListeners.add(listener);
    this.input.start();
    return cancel;
  }

  /** The mouse is reported only while a picture has the screen, and if there was a listener when it took it. */
  onMouse(listener: (event: MouseEvent) => void): Cancel {
    return this.input.mouseListeners.add(listener);
  }

  /** Before the process stops. A promise that the listener returns is waited for, briefly. */
  onSuspend(listener: () => unknown): Cancel {
    return this.suspendListeners.add(listener);
  }

  /** After `fg` or `bg`. */
  onResume(listener: () => void): Cancel {
    return this.resumeListeners.add(listener);
  }

  /** The terminal has been closed or disconnected. Nothing more is written to it. */
  onGone(listener: () => void): Cancel {
    return this.goneListeners.add(listener);
  }

  /**
   * `render` is called now, and again with each picture and resize; call this again when its text has changed.
   * The status takes a row from the picture for as long as there is one.
   */
  setStatus(render: StatusRenderer | undefined): void {
    this.text.renderStatus = render;
    this.relayout();
  }

  /**
   * Shows rows in place of the status. They may hold colours and text styles, and no other escape code. Rows wider than
   * `columns` are cut off.
   */
  setPanel(rows: readonly string[] | undefined): void {
    this.text.setPanel(rows);
    this.relayout();
  }

  /** The width of the screen that shows the status, if there is one. `onLayoutChanged` tells when it may have changed. */
  get columns(): number | undefined {
    return this.inline?.output.size.columns;
  }

  /** Cuts or pads printable text to a width. */
  readonly fillColumns = (text: string, columns: number): string => this.text.fitter.fill(text, columns);

  get maxPanelRows(): number {
    return this.text.maxPanelRows(this.inline?.output.size.rows ?? 1);
  }

  /** Rows above the other text, which may hold what a panel's do. `render` is called again when the width changes. */
  setSubtitles(render: SubtitleRenderer | undefined): void {
    this.subtitles.set(render);
    this.relayout();
  }

  /** One line for standard error. It may be called after `close`. */
  log(line: string): void {
    const { errors, output } = this.streams;
    const text = printable(line);
    if (this.inline?.output === errors && this.state === 'open') {
      if (errors === output) this.text.addLine(text, output.size.columns);
      this.inline.log(text);
      this.relayout();
    } else {
      void errors.write(`${text}\n`);
      // Nothing else will wait for it before the process exits.
      if (this.state === 'closed') errors.drainSync();
    }
  }

  /** Restores every mode, and prints the log lines that a picture had covered. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  // The rest of the public members are for surfaces.

  get pictureArea(): PictureArea {
    const { columns, rows } = this.streams.output.size;
    // In a file or a pipe, the last row is left for the prompt that follows a replay.
    const ownRows = this.text.count(rows);
    const textRows = this.canDraw
      ? ownRows + this.subtitles.rows({ columns, rows }, ownRows).length
      : Math.min(rows - 1, 1);
    const { aspect: cellAspect, pixels: cellPixels } = this.cellShape;
    return { columns, rows: rows - textRows, cellAspect, cellPixels, hasLastRow: textRows === 0 };
  }

  /** How fast updates reach the screen. Infinite until they have been slow. */
  get bytesPerMs(): number {
    return this.link.bytesPerMs;
  }

  /** False while stopped or in the background, and once the terminal has gone or is closed: nothing is painted then. */
  get showsPictures(): boolean {
    return (this.canDraw ? this.mayDraw : this.state !== 'closed') && !this.streams.output.failure;
  }

  /** Why a file or pipe on standard output takes no more. */
  get redirectFailure(): Error | undefined {
    return this.canDraw ? undefined : this.streams.output.failure;
  }

  /** Tells when `pictureArea` or `showsPictures` may have changed. */
  onLayoutChanged(listener: () => void): Cancel {
    return this.layoutListeners.add(listener);
  }

  /** Has `pictureArea` learn the real shape of a cell, and `bytesPerMs` its first value. Pending while the terminal is silent. */
  async askCellShape(): Promise<void> {
    this.input.wantsReplies = this.canDraw;
    this.input.start();
    await this.cellShape.ask();
    if (this.input.questions.hasAnswered) await this.link.testSpeed();
  }

  /** Sends queries and collects the replies, which count as no keys. It works after `askCellShape`, and stays pending as that does. */
  ask(questions: string): Promise<Answer> {
    return this.input.questions.ask(questions);
  }

  /** Has `painter` called as soon as the terminal is free. The first call takes over the screen. */
  requestPaint(painter: Painter): void {
    if (painter !== this.painter) this.closePicture();
    this.painter = painter;
    this.refresh();
  }

  /** Resolves once every paint requested so far has been written. */
  painted(): Promise<void> {
    return this.picture.idle;
  }

  /** Goes back to the normal screen, unless another painter has taken over. */
  removePainter(painter: Painter): void {
    if (painter !== this.painter) return;
    this.painter = undefined;
    this.refresh();
  }

  private get mayDraw(): boolean {
    return this.state === 'open' && (this.streams.job?.mayDraw ?? true);
  }

  private layout(): ScreenLayout {
    const { columns, rows } = this.streams.output.size;
    return {
      area: this.pictureArea,
      textRows: this.canDraw ? this.withSubtitles({ columns, rows }, this.text.render(columns, rows)) : [],
    };
  }

  private withSubtitles(size: CellCount, rows: readonly string[]): string[] {
    return [...this.subtitles.rows(size, rows.length), ...rows];
  }

  private refresh(): void {
    const painter = this.showsPictures ? this.painter : undefined;
    if (!painter) {
      this.closePicture();
    } else if (!this.picture.isOpen) {
      if (this.canDraw) this.inline?.setCovered(true);
      this.picture.open(painter, this.input.wantsMouse);
    }
    this.picture.refresh();
    this.inline?.refresh();
  }

  private closePicture(): void {
    if (!this.picture.isOpen) return;
    this.picture.close();
    this.inline?.setCovered(false);
  }

  private relayout(): void {
    this.refresh();
    this.layoutListeners.emit();
  }

  /** After a resize, which may be a change of font, or after the shell has had the screen. */
  private reclaimScreen(): void {
    this.picture.invalidate();
    if (this.input.wantsReplies) void this.askCellShape();
    else this.input.start();
    this.relayout();
  }

  private async prepareToStop(): Promise<void> {
    await waitAtMost(SUSPEND_PATIENCE_MS, Promise.allSettled(this.suspendListeners.emit()));
    if (this.state !== 'open') return;
    await this.handBack('suspended');
    // An empty write resolves after those before it. Unlike a drain, waiting for it never gives the terminal up.
    if (this.inline) await waitAtMost(STALL_PATIENCE_MS, this.inline.output.write(''));
  }

  private resume(): void {
    if (this.state !== 'suspended') return;
    this.state = 'open';
    this.reclaimScreen();
    this.resumeListeners.emit();
  }

  private onPlaceChanged(): void {
    // The shell has set its own mode in the meantime.
    this.input.stop();
    this.reclaimScreen();
  }

  private async handBack(state: 'suspended' | 'closed'): Promise<void> {
    this.restoreScreen(state);
    await this.input.questions.settle();
    this.input.stop();
  }

  private restoreScreen(state: 'suspended' | 'closed'): void {
    this.state = state;
    this.relayout();
    this.inline?.flush();
  }

  private async shutDown(): Promise<void> {
    const { output, errors } = this.streams;
    await this.handBack('closed');
    for (const cancel of this.subscriptions) cancel?.();
    // A pager that reads the log may rest for as long as its user likes.
    await Promise.all([output.drain(STALL_PATIENCE_MS), errors.drain(errors.isScreen ? STALL_PATIENCE_MS : Infinity)]);
    process.off('exit', this.restoreAtExit);
  }

  private readonly restoreAtExit = (): void => {
    this.restoreScreen('closed');
    for (const stream of new Set([this.streams.output, this.streams.errors])) stream.drainSync();
    this.input.stopSync();
  };
}
