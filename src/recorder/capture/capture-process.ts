import type { FfmpegProcess } from '../../ffmpeg/ffmpeg-process.js';
import type { Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { startRawNutProcess, type NutListener } from '../../ffmpeg/nut/nut-process.js';
import type { NutStream } from '../../ffmpeg/nut/nut-headers.js';
import { BufferPool } from '../../foundation/buffer-pool.js';
import type { RawBuffer } from '../media-source.js';

/** Long enough to answer the system's question about access. */
const OPEN_TIMEOUT_MS = 30_000;
const MAX_LOG_LINES = 200;
const INPUT_RATE = /^\s*Stream #0:\d+.*: Video: .*?, ([\d.]+) (?:fps|tbr)/;

export interface CaptureFailure {
  readonly cause: string;
  /** The last lines of ffmpeg's log. */
  readonly log: string;
}

export interface FrameSink {
  /** With ffmpeg's time. */
  onFrame(frame: RawBuffer): void;
  onEnd(failure: CaptureFailure | undefined): void;
}

/** One ffmpeg that reads a device or a file. What it gives waits until a sink is attached. */
export class CaptureProcess {
  /** The stream, once its first frame has come; or why there is none. */
  readonly opened: Promise<NutStream | CaptureFailure>;
  /** As the input states it. */
  frameRate: number | undefined;
  private starting!: Promise<FfmpegProcess>;
  private process: FfmpegProcess | undefined;
  private readonly pool = new BufferPool();
  private readonly log: string[] = [];
  private readonly early: RawBuffer[] = [];
  private outcome: { readonly failure: CaptureFailure | undefined } | undefined;
  private sink: FrameSink | undefined;
  private killed = false;

  constructor(ffmpeg: Ffmpeg, args: readonly string[]) {
    this.opened = new Promise((resolve) => {
      const timer = setTimeout(() => resolve(this.failure('it gives nothing')), OPEN_TIMEOUT_MS);
      let first: NutStream | undefined;
      let isDescribed = false;
      // The log comes through another pipe than the frames, so either may be first.
      const settle = (): void => {
        if (!first || !isDescribed) return;
        clearTimeout(timer);
        resolve(first);
      };
      const listener: NutListener = {
        onLog: ({ text }) => {
          if (this.log.push(text) > MAX_LOG_LINES) this.log.shift();
          if (!isDescribed) this.frameRate ??= Number(INPUT_RATE.exec(text)?.[1]) || undefined;
          isDescribed ||= text.startsWith('Stream mapping') || text.startsWith('Output #0');
          settle();
        },
        onFrame: ({ stream, timeUs, parts }) => {
          first ??= stream;
          settle();
          const data = parts[0]!;
          this.onFrame({ timeUs, data, release: () => this.pool.giveBack(data) });
        },
        onEnd: (cause) => {
          clearTimeout(timer);
          resolve(first ?? this.failure(cause ?? 'it gives nothing'));
          this.outcome = { failure: cause === undefined ? undefined : this.failure(cause) };
          if (!this.killed) this.sink?.onEnd(this.outcome.failure);
        },
      };
      const started = startRawNutProcess(ffmpeg, args, listener, (sizeBytes) => this.pool.take(sizeBytes));
      this.starting = started.then((process) => (this.process = process));
    });
  }

  attach(sink: FrameSink): void {
    this.sink = sink;
    this.setFlowing(true);
    for (const frame of this.early.splice(0)) sink.onFrame(frame);
    if (this.outcome && !this.killed) sink.onEnd(this.outcome.failure);
  }

  /** While it does not flow, the pipe holds ffmpeg back. */
  setFlowing(flowing: boolean): void {
    this.process?.stdout[flowing ? 'resume' : 'pause']();
  }

  async kill(): Promise<void> {
    this.killed = true;
    await (await this.starting).kill();
  }

  private onFrame(frame: RawBuffer): void {
    if (this.killed) return;
    if (this.sink) return this.sink.onFrame(frame);
    this.early.push(frame);
    this.setFlowing(false);
  }

  private failure(cause: string): CaptureFailure {
    return { cause, log: this.log.join('\n') };
  }
}

export const isFailure = (opened: NutStream | CaptureFailure): opened is CaptureFailure => 'cause' in opened;
