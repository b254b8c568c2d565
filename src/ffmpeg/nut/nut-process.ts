import { describeError } from '../../foundation/errors.js';
import { FfmpegProcess, type FfmpegOptions, type LogLine } from '../ffmpeg-process.js';
import { isAtLeast, type Ffmpeg } from '../find-ffmpeg.js';
import { openOutputSocket } from '../output-socket.js';
import { NutReader, type NutFrame } from './nut-reader.js';

/** With these, ffmpeg starts on the first packet of an input, without reading ahead to study it. */
export const NO_PROBING = ['-probesize', '32', '-analyzeduration', '0'];

export interface NutListener {
  onFrame(frame: NutFrame): void;
  onLog(line: LogLine): void;
  /** After the last frame. */
  onEnd(failure: string | undefined): void;
}

/** Starts an ffmpeg whose output is every frame that it makes, at once and with its own time, as NUT. */
export function startNutProcess(ffmpeg: Ffmpeg, args: readonly string[], listener: NutListener): FfmpegProcess {
  return new NutConnection(listener).start(ffmpeg, args);
}

/** As `startNutProcess`, for large frames: each arrives as one part, in memory from `allocate`. */
export async function startRawNutProcess(
  ffmpeg: Ffmpeg,
  args: readonly string[],
  listener: NutListener,
  allocate: (sizeBytes: number) => Uint8Array,
  extraPipes = 0,
): Promise<FfmpegProcess> {
  const connection = new NutConnection(listener, allocate);
  return connection.start(ffmpeg, args, { outputSocket: await openOutputSocket(connection.read), extraPipes });
}

class NutConnection {
  private readonly reader: NutReader;
  private process: FfmpegProcess | undefined;
  private wireFailure: string | undefined;

  constructor(
    private readonly listener: NutListener,
    allocate?: (sizeBytes: number) => Uint8Array,
  ) {
    this.reader = new NutReader((frame) => listener.onFrame(frame), allocate);
  }

  start(
    ffmpeg: Ffmpeg,
    args: readonly string[],
    pipes: Pick<FfmpegOptions, 'outputSocket' | 'extraPipes'> = {},
  ): FfmpegProcess {
    const passthrough = [isAtLeast(ffmpeg, 5, 1) ? '-fps_mode' : '-vsync', 'passthrough'];
    const output = ['-flush_packets', '1', '-avioflags', 'direct', '-f', 'nut', '-write_index', '0', 'pipe:1'];
    this.process = new FfmpegProcess(ffmpeg, ['-nostdin', ...args, ...passthrough, ...output], {
      onLog: (line) => this.listener.onLog(line),
      ...pipes,
    });
    if (!pipes.outputSocket) this.process.stdout.on('data', this.read);
    void this.process.ended.then((failure) => this.listener.onEnd(this.wireFailure ?? failure));
    return this.process;
  }

  readonly read = (chunk: Uint8Array): void => {
    try {
      this.reader.push(chunk);
    } catch (error) {
      this.wireFailure ??= describeError(error);
      void this.process?.kill();
    }
  };
}
