import { LinkMeter, type Moment } from './link-meter.js';
import type { Questions } from './questions.js';
import type { TerminalOutput } from './terminal-streams.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';

/** Terminals ignore NUL. This many take long enough to time on a link that is too slow for a full picture. */
const PADDING_BYTES = 12 * 1024;
const LOST_ANSWER_MS = 5000;

/**
 * The way to the screen. A write that has returned may still sit for seconds in the buffers of the kernel and of ssh,
 * so each update is followed by a question, and counts as arrived when that is answered. With a terminal that answers
 * nothing, the end of the write has to do.
 */
export class Link {
  private readonly meter = new LinkMeter();
  private readonly arrivals: Promise<void>[] = [];
  private writing: Uint8Array | undefined;
  private speedTest: 'due' | 'running' | 'done' = 'due';

  constructor(
    private readonly output: TerminalOutput,
    private readonly questions: Questions,
    private readonly busyMs: () => number,
  ) {}

  get bytesPerMs(): number {
    return this.meter.bytesPerMs;
  }

  /** Another update would only wait in a buffer, and grow stale there. */
  get isFull(): boolean {
    return this.arrivals.length > 0 && (this.speedTest === 'running' || this.meter.isFull);
  }

  /** Times the link once, so that even the first picture can be made to suit it. */
  async testSpeed(): Promise<void> {
    if (this.speedTest !== 'due') return;
    this.speedTest = 'running';
    // A process that is starting is always busy, so here that excuses nothing.
    const sentAt = { atMs: performance.now(), busyMs: Infinity };
    for (const padding of ['', '\0'.repeat(PADDING_BYTES)]) this.confirm(padding.length, sentAt, padding);
    await this.arrivals.at(-1);
    this.speedTest = 'done';
  }

  /** Resolves once `data` is no longer needed. One update is written at a time. */
  async send(data: Uint8Array): Promise<void> {
    const sentAt = this.now();
    await this.output.write((this.writing = data));
    if (this.writing !== data) return;
    this.writing = undefined;
    if (this.questions.hasAnswered) this.confirm(data.length, sentAt);
    else this.meter.arrived(this.meter.sent(data.length, sentAt), this.now());
  }

  /** Drops what is unsent of the last update. False if there was nothing. */
  cutShort(): boolean {
    if (!this.writing) return false;
    this.output.cutShort(this.writing);
    this.writing = undefined;
    return true;
  }

  /** Resolves when `isFull` may have changed. */
  async nextArrival(): Promise<void> {
    const [oldest] = this.arrivals;
    if (!oldest) return;
    await waitAtMost(LOST_ANSWER_MS, oldest);
    if (this.arrivals[0] === oldest) this.questions.abandon();
  }

  private now(): Moment {
    return { atMs: performance.now(), busyMs: this.busyMs() };
  }

  private confirm(bytes: number, sentAt: Moment, padding = ''): void {
    const update = this.meter.sent(bytes, sentAt);
    const arrival = this.questions.ask(padding).then((answer) => {
      void this.arrivals.splice(this.arrivals.indexOf(arrival), 1);
      if (answer) this.meter.arrived(update, this.now());
      else this.meter.forget(update);
    });
    this.arrivals.push(arrival);
  }
}
