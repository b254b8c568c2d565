import { EventEmitter, once } from 'node:events';
import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { Cancel } from '../../foundation/clock.js';
import { printable } from '../../foundation/printable.js';
import { KeyParser } from './key-parser.js';
import { TerminalWriter } from './terminal-writer.js';

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const ENTER_PICTURE = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE_PICTURE = '\x1b[?2026l\x1b[m\x1b[?7h\x1b[?25h\x1b[?1049l';
const ABORT_SEQUENCE = '\x18';
const CLEAR_LINE = '\r\x1b[K';
const MAX_KEPT_LINES = 2000;

export interface PictureArea {
  readonly columns: number;
  readonly rows: number;
  /** Changes whenever what was drawn is lost. */
  readonly epoch: number;
}

/** The one owner of the terminal: pictures, the status line and log lines all pass through it, so none tears another. */
export class Terminal extends EventEmitter<{ key: [key: string]; gone: []; pictureLost: [] }> {
  readonly canDraw = isatty(STDOUT) && process.env.TERM !== 'dumb';
  private readonly writer = new TerminalWriter(STDOUT, () => this.emit('gone'));
  private readonly logsShareScreen = this.canDraw && isatty(STDERR);
  private showingPicture = false;
  private released = false;
  private epoch = 0;
  private status = '';
  /** Lines logged under a picture, to print again on the normal screen. */
  private keptLines: string[] = [];
  private forgottenLines = 0;

  /** `logRows` is the height of the pane below the picture; without any, it opens when the first line comes. */
  constructor(private logRows = 0) {
    super();
    if (this.canDraw) process.stdout.on('resize', () => this.losePicture());
    process.on('exit', this.restoreAtExit);
    if (!isatty(STDIN) || !isatty(STDOUT)) return;
    const parser = new KeyParser();
    process.stdin.on('error', () => this.emit('gone'));
    process.stdin.setEncoding('utf8').on('data', (text: string) => {
      for (const key of parser.push(text)) this.emit('key', key);
    });
    this.setRawMode(true);
  }

  get columns(): number {
    return (this.canDraw ? process.stdout.columns : Number(process.env.COLUMNS)) || 80;
  }

  get pictureArea(): PictureArea {
    return { columns: this.columns, rows: Math.max(1, this.rows - 1 - this.paneRows), epoch: this.epoch };
  }

  /** After a resize or a suspension, when the picture has to be drawn anew. */
  onPictureLost(listener: () => void): Cancel {
    this.on('pictureLost', listener);
    return () => this.off('pictureLost', listener);
  }

  /** Resolves when the terminal has taken all that was written. */
  whenIdle(): Promise<void> {
    return this.writer.whenIdle();
  }

  /** `codes` must stay within `pictureArea`. With `clear`, the screen is emptied first. */
  drawPicture(codes: string, clear: boolean): void {
    if (this.released || !codes) return;
    const entry = this.showingPicture ? '' : `${CLEAR_LINE}${ENTER_PICTURE}`;
    this.showingPicture = true;
    this.writer.write(`${entry}\x1b[?2026h${clear ? `\x1b[2J${this.footer()}` : ''}${codes}\x1b[?2026l`);
  }

  setStatus(text: string): void {
    if (!this.canDraw || this.released || text === this.status) return;
    this.status = text;
    this.writer.write(this.showingPicture ? this.footer() : this.inlineStatus());
  }

  /** One line for stderr. Control characters in it are replaced. */
  log(text: string): void {
    const line = printable(text);
    if (!this.logsShareScreen || this.released) {
      process.stderr.write(`${line}\n`);
    } else if (this.showingPicture) {
      if (this.keptLines.push(line) > MAX_KEPT_LINES) this.forgottenLines += this.keptLines.splice(0, 1).length;
      if (this.logRows > 0) return this.writer.write(this.footer());
      this.logRows = 1;
      this.losePicture();
    } else {
      this.writer.write(`${CLEAR_LINE}${line}\n${this.inlineStatus()}`);
    }
  }

  /** Gives the terminal back and stops the process, as Ctrl+Z does. Resolves once it has been continued. */
  async suspend(): Promise<void> {
    await this.release();
    const continued = once(process, 'SIGCONT');
    process.kill(0, 'SIGTSTP');
    // With no shell to return to, the system ignores the signal and no SIGCONT comes.
    await Promise.race([continued, new Promise((resolve) => setTimeout(resolve, 100))]);
    this.released = false;
    this.setRawMode(true);
    this.losePicture();
  }

  async close(): Promise<void> {
    await this.release();
    process.off('exit', this.restoreAtExit);
  }

  private get rows(): number {
    return (this.canDraw ? process.stdout.rows : Number(process.env.LINES)) || 24;
  }

  private get paneRows(): number {
    return this.logsShareScreen ? Math.min(this.logRows, Math.floor(this.rows / 3)) : 0;
  }

  private losePicture(): void {
    this.epoch++;
    this.emit('pictureLost');
  }

  /** The log pane and the status row. With wrapping off, the terminal cuts a long line by itself. */
  private footer(): string {
    const { paneRows, rows } = this;
    const lines = [...this.keptLines.slice(Math.max(0, this.keptLines.length - paneRows)), printable(this.status)];
    return lines.map((line, index) => `\x1b[${rows - lines.length + index + 1}H\x1b[K${line}`).join('');
  }

  private inlineStatus(): string {
    return `${CLEAR_LINE}\x1b[?7l${printable(this.status)}\x1b[?7h`;
  }

  private async release(): Promise<void> {
    if (this.released) return;
    this.released = true;
    const omission = this.forgottenLines > 0 ? [`(${this.forgottenLines} earlier lines are left out)`] : [];
    const lines = [...omission, ...this.keptLines.splice(0)].map((line) => `${line}\n`);
    this.writer.write(`${this.showingPicture ? LEAVE_PICTURE : ''}${this.canDraw ? CLEAR_LINE : ''}${lines.join('')}`);
    this.status = '';
    this.forgottenLines = 0;
    this.setRawMode(false);
    await this.writer.whenIdle();
    this.showingPicture = false;
  }

  private setRawMode(raw: boolean): void {
    if (isatty(STDIN) && isatty(STDOUT)) process.stdin.setRawMode(raw);
  }

  /** Node itself restores the input modes. */
  private readonly restoreAtExit = (): void => {
    try {
      if (this.showingPicture) writeSync(STDOUT, ABORT_SEQUENCE + LEAVE_PICTURE);
    } catch {
      // The terminal has gone, and needs no restoring.
    }
  };
}
