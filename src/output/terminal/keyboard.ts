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
    private readonly awaitsReply: () => boolean,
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

  /** For a process that is exiting: blocks, briefly, to take the replies that would otherwise go to the shell. */
  takeRepliesSync(): void {
    if (!this.isStarted || !this.awaitsReply()) return;
    this.input.readSync?.((bytes) => {
      this.read(bytes);
      return this.awaitsReply();
    });
  }

  private read(bytes: Uint8Array): void {
    clearTimeout(this.timer);
    const events = this.parser.feed(bytes);
    const { holds } = this.parser;
    this.emit(events);
    if (holds === 'nothing' || !this.isStarted) return;
    // The rest of a reply that was split after its ESC would otherwise be taken for keys.
    const patienceMs = PATIENCE_MS[this.awaitsReply() ? 'sequence' : holds];
    this.timer = setTimeout(() => this.emit(this.parser.giveUp()), patienceMs);
  }

  private emit(events: readonly InputEvent[]): void {
    for (const event of events) this.onEvent(event);
  }
}
