import { InputParser, type InputEvent } from './input-parser.js';
import type { TerminalInput } from './terminal-streams.js';

/** How long the rest may take to arrive. Esc must feel prompt, while a reply may be split by a slow link. */
const PATIENCE_MS = { escape: 50, sequence: 500 };

/** Turns a terminal's input into events, while it is started. */
export class Keyboard {
  isStarted = false;
  private readonly parser = new InputParser();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly input: TerminalInput,
    private readonly onEvent: (event: InputEvent) => void,
  ) {}

  start(): void {
    if (this.isStarted) return;
    this.isStarted = true;
    this.input.start((bytes) => this.read(bytes));
  }

  stop(): void {
    this.isStarted = false;
    clearTimeout(this.timer);
    this.parser.giveUp();
    this.input.stop();
  }

  private read(bytes: Uint8Array): void {
    clearTimeout(this.timer);
    const events = this.parser.feed(bytes);
    const { holds } = this.parser;
    if (holds !== 'nothing') this.timer = setTimeout(() => this.emit(this.parser.giveUp()), PATIENCE_MS[holds]);
    this.emit(events);
  }

  private emit(events: readonly InputEvent[]): void {
    for (const event of events) this.onEvent(event);
  }
}
