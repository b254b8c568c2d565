import { spawn, type IPty } from '@lydell/node-pty';
import { REPLIES, repliesTo } from '../../test/support/graphics.js';

export const [COLUMNS, ROWS] = [160, 45];
export const ANY_COLOR = /[34]8;2;\d/;
/** The start of an escape sequence that the next read will finish. */
// eslint-disable-next-line no-control-regex
const UNFINISHED = /\x1b(\[[0-?]*)?$/;
const LONGEST_SEQUENCE = 48;
/** Every program that is measured writes something, or ends, well within this. */
const PATIENCE_MS = 60_000;
const STOP_PATIENCE_MS = 2000;

export interface PtyOptions {
  readonly env: NodeJS.ProcessEnv;
  /** What the terminal answers. By default it has 24-bit colour and no graphics. */
  readonly replies?: Readonly<Record<string, string>>;
}

/** Output as Latin-1, never cut within a control sequence, and when it was read. */
type OutputListener = (text: string, atMs: number) => void;

/** A program in a real pty, whose terminal takes everything at once and answers questions. */
export class PtyRun {
  readonly startMs = performance.now();
  /** Rejects if the program fails. */
  readonly exited: Promise<void>;
  bytes = 0;
  private readonly pty: IPty;
  private readonly listeners = new Set<OutputListener>();
  private isStopping = false;

  constructor(
    private readonly command: readonly string[],
    { env, replies = REPLIES.plain }: PtyOptions,
  ) {
    this.pty = spawn(command[0]!, command.slice(1), {
      name: 'xterm-256color',
      cols: COLUMNS,
      rows: ROWS,
      encoding: null,
      env: { PATH: process.env.PATH, LANG: 'C.UTF-8', COLORTERM: 'truecolor', ...env },
    });
    let [unfinished, lastText] = ['', ''];
    let failure = 'failed';
    const watchdog = setTimeout(() => {
      failure = 'hung';
      this.pty.kill('SIGKILL');
    }, PATIENCE_MS);
    this.pty.onData((data) => {
      watchdog.refresh();
      const atMs = performance.now();
      this.bytes += data.length;
      const text = unfinished + (data as unknown as Buffer).toString('latin1');
      unfinished = UNFINISHED.exec(text.slice(-LONGEST_SEQUENCE))?.[0] ?? '';
      lastText = text.slice(0, text.length - unfinished.length);
      const answer = repliesTo(lastText, replies);
      if (answer) this.type(answer);
      for (const listener of this.listeners) listener(lastText, atMs);
    });
    this.exited = new Promise((resolve, reject) =>
      this.pty.onExit(({ exitCode, signal }) => {
        clearTimeout(watchdog);
        if (this.isStopping || (exitCode === 0 && !signal)) resolve();
        else reject(new Error(`${command.join(' ')} ${failure}: ${JSON.stringify(lastText.slice(-300))}`));
      }),
    );
  }

  get pid(): number {
    return this.pty.pid;
  }

  type(keys: string): void {
    this.pty.write(keys);
  }

  onOutput(listener: OutputListener): void {
    this.listeners.add(listener);
  }

  /** When the output next matches. */
  shows(pattern: RegExp): Promise<number> {
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(new Error(`${this.command.join(' ')} never wrote ${pattern}`));
      setTimeout(fail, PATIENCE_MS).unref();
      this.exited.then(fail, reject);
      const listener: OutputListener = (text, atMs) => {
        if (!pattern.test(text)) return;
        this.listeners.delete(listener);
        resolve(atMs);
      };
      this.onOutput(listener);
    });
  }

  /** By Ctrl+C, which every player knows, and else by force: mpv 0.35 now and then hangs on it. */
  stop(): Promise<void> {
    this.isStopping = true;
    this.type('\x03');
    const timer = setTimeout(() => this.pty.kill('SIGKILL'), STOP_PATIENCE_MS);
    return this.exited.finally(() => clearTimeout(timer));
  }
}
