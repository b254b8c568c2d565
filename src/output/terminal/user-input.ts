import type { InputEvent } from './input-parser.js';
import { Keyboard } from './keyboard.js';
import { Listeners } from '../../foundation/listeners.js';
import { isMouseReport, readMouseReport, type MouseEvent } from './mouse.js';
import { Questions } from './questions.js';
import type { TerminalStreams } from './terminal-streams.js';

/** The reading half of Terminal: sorts what comes in into keys, the mouse and replies, and reads only while any is wanted. */
export class UserInput {
  readonly keyListeners = new Listeners<[key: string]>();
  readonly mouseListeners = new Listeners<[event: MouseEvent]>();
  readonly questions: Questions;
  /** Read even with no listener for keys. */
  wantsReplies = false;
  private readonly keyboard: Keyboard | undefined;

  /** Unless `isOpen`, the terminal is being handed back, and only replies to earlier questions are taken. */
  constructor(
    private readonly streams: TerminalStreams,
    private readonly isOpen: () => boolean,
  ) {
    const { input, output } = streams;
    this.questions = new Questions(output, () => output.isScreen && isOpen() && this.isReading);
    this.keyboard =
      input &&
      new Keyboard(
        input,
        (event) => this.onEvent(event),
        () => this.questions.awaitsAnswer,
      );
  }

  get wantsMouse(): boolean {
    return this.streams.output.isScreen && !this.mouseListeners.isEmpty && this.isReading;
  }

  /** Enters raw mode, if anything is wanted and this job may read. */
  start(): void {
    const isWanted = this.wantsReplies || !this.keyListeners.isEmpty;
    if (isWanted && this.isOpen() && (this.streams.job?.mayRead ?? true)) this.keyboard?.start();
  }

  /** Leaves raw mode, and gives up on every open question. */
  stop(): void {
    this.keyboard?.stop();
    this.questions.abandon();
  }

  /** As `stop`, for a process that is exiting: first blocks, briefly, for the replies that are on their way. */
  stopSync(): void {
    this.keyboard?.takeRepliesSync();
    this.stop();
  }

  private get isReading(): boolean {
    return this.keyboard?.isStarted ?? false;
  }

  private onEvent(event: InputEvent): void {
    if (event.kind === 'key') this.onKey(event.name);
    else if (isMouseReport(event.sequence)) this.onMouseReport(event.sequence);
    else this.questions.read(event.sequence);
  }

  private onKey(name: string): void {
    if (!this.isOpen()) return;
    if (name === 'ctrl+c' && this.keyListeners.isEmpty) this.streams.job?.interrupt();
    this.keyListeners.emit(name);
    if (name === 'ctrl+z') this.streams.job?.suspend();
  }

  private onMouseReport(report: string): void {
    const mouse = readMouseReport(report, this.streams.output.size.rows);
    if (mouse && this.isOpen()) this.mouseListeners.emit(mouse);
  }
}
