import type { Cancel } from '../../foundation/clock.js';
import type { Size } from '../../media/media-format.js';

export interface CellCount {
  readonly columns: number;
  readonly rows: number;
}

/** Standard output or standard error. */
export interface TerminalOutput {
  /** It is a terminal, and one that understands escape codes. */
  readonly isScreen: boolean;
  /** At least 1 by 1. */
  readonly size: CellCount;
  /** Why it takes no more. From then on, writes are dropped. */
  readonly failure: Error | undefined;

  /** The size of the text area by the system's account, which may be nonsense. */
  windowPixels?(): Promise<Size | undefined>;

  onResize(listener: () => void): Cancel;

  onFailure(listener: () => void): Cancel;

  /** Writes in the order of the calls, without blocking. Resolves once `data` is no longer needed; never rejects. */
  write(data: Uint8Array | string): Promise<void>;

  /** Drops what is still unsent of the `data` of an earlier write, which may leave an escape sequence open. */
  cutShort(data: Uint8Array): void;

  /** Waits for what is unsent, and gives up once no byte has been taken for `patienceMs`. */
  drain(patienceMs: number): Promise<void>;

  /** The same for a process that is exiting: it blocks, briefly. */
  drainSync(): void;
}

/** What the user types, and what the terminal answers. */
export interface TerminalInput {
  /** Enters raw mode and reads. */
  start(onData: (bytes: Uint8Array) => void): void;
  /** Stops reading and restores the mode. Harmless when not started. */
  stop(): void;
  /** For a process that is exiting: blocks, briefly, and reads for as long as `onData` gives true. */
  readSync?(onData: (bytes: Uint8Array) => boolean): void;
}

export interface JobEvents {
  /** Settles once the terminal has been handed back, so that the process may stop. */
  beforeStop(): Promise<void>;
  afterStop(): void;
  /** The job has come to the foreground, or has lost it. */
  onPlaceChanged(): void;
}

/** This process as a job of the shell. */
export interface Job {
  /** Reading the terminal or changing its mode would not stop the process. */
  readonly mayRead: boolean;
  /** Drawing would not cover the shell's prompt. */
  readonly mayDraw: boolean;
  watch(events: JobEvents): Cancel;
  /** Does what the terminal would do for Ctrl+Z, were it not in raw mode. */
  suspend(): void;
  /** Likewise for Ctrl+C. */
  interrupt(): void;
}

export interface TerminalStreams {
  readonly output: TerminalOutput;
  /** The very same object as `output` when both lead to one terminal. */
  readonly errors: TerminalOutput;
  readonly input?: TerminalInput;
  /** Absent where there is no job control. */
  readonly job?: Job;
  /** A count of the time in which this process was too busy, or too short of CPU, to write and to read. */
  readonly busyMs?: () => number;
}
