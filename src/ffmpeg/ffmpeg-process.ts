import type { Duplex, Readable, Writable } from 'node:stream';
import { spawnChild, type Child } from '../foundation/child-process.js';
import { describeError } from '../foundation/errors.js';
import type { Ffmpeg } from './find-ffmpeg.js';
import type { OutputSocket } from './output-socket.js';

const MAX_LINE_LENGTH = 4096;
/** `[source @ 0x5566] [level] text`, with any number of sources. */
const LOG_LINE = /^(?:\[([^\]]*?) @ [^\]]*\] )*\[(\w+)\] (.*)$/;
/** Logged as an error whenever the decoder is named instead. */
const HARMLESS = /^Unknown codec tag/;
const SIGNAL_REPORT = 'Exiting normally, received signal';
/** The cause given for an ffmpeg that was asked from outside to end, and did so in order. */
export const ENDED_BY_SIGNAL = 'ffmpeg was told to end by a signal';

export interface LogLine {
  /** The innermost part of ffmpeg that wrote it, such as a filter's name. */
  readonly source: string;
  readonly text: string;
}

export interface FfmpegOptions {
  readonly onLog?: (line: LogLine) => void;
  /** Takes the place of the pipe on standard output, and is closed with the process. */
  readonly outputSocket?: OutputSocket;
  /** How many more pipes it reads or writes, from `pipe:3` on. */
  readonly extraPipes?: number;
  /** Added to the environment; undefined removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** A running ffmpeg with its pipes. It ends by itself when they close. */
export class FfmpegProcess {
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly extraPipes: readonly Duplex[];
  /** Resolves once it has gone and its log has been read: with the cause if it failed. */
  readonly ended: Promise<string | undefined>;
  private readonly child: Child;
  private partialLine = '';
  private firstError: string | undefined;
  private wasSignalled = false;

  constructor(
    ffmpeg: Ffmpeg,
    args: readonly string[],
    private readonly options: FfmpegOptions = {},
  ) {
    const { outputSocket } = options;
    // The banner stays: it is the first sign that ffmpeg has loaded.
    const common = ['-nostats', '-loglevel', 'repeat+level+info'];
    this.child = spawnChild(ffmpeg.path, [...common, ...args], {
      stdio: ['pipe', outputSocket?.writer ?? 'pipe', 'pipe', ...Array<'pipe'>(options.extraPipes ?? 0).fill('pipe')],
      env: { ...options.env, AV_LOG_FORCE_NOCOLOR: '1', FFREPORT: undefined },
    });
    const [stdin, stdout, stderr, ...extra] = this.child.pipes as [Duplex, Duplex, Duplex, ...Duplex[]];
    this.extraPipes = extra;
    this.stdin = stdin;
    this.stdout = outputSocket?.reader ?? stdout;
    outputSocket?.writer.destroy();
    const outputRead = outputSocket && new Promise((resolve) => outputSocket.reader.once('close', resolve));
    stderr.setEncoding('utf8').on('data', (text: string) => this.readLog(text));
    this.ended = this.child.ended.then(async ({ exitCode, signal, error }) => {
      await outputRead;
      if (exitCode === 0) return undefined;
      if (error) return `ffmpeg could not be started: ${describeError(error)}`;
      if (signal) return `ffmpeg was ended by ${signal}`;
      if (this.wasSignalled) return ENDED_BY_SIGNAL;
      return `ffmpeg stopped: ${this.firstError ?? `exit code ${exitCode!}`}`;
    });
  }

  async kill(): Promise<void> {
    this.child.kill();
    for (const pipe of this.child.pipes) pipe?.destroy();
    this.stdout.destroy();
    await this.ended;
  }

  private readLog(text: string): void {
    const lines = (this.partialLine + text).split(/\r?\n/);
    this.partialLine = lines.pop()!.slice(0, MAX_LINE_LENGTH);
    for (const line of lines) {
      const [, source = '', level, message] = LOG_LINE.exec(line) ?? [];
      if (message === undefined) continue;
      if ((level === 'error' || level === 'fatal') && !HARMLESS.test(message)) this.firstError ??= message.trim();
      this.wasSignalled ||= message.startsWith(SIGNAL_REPORT);
      this.options.onLog?.({ source, text: message });
    }
  }
}
