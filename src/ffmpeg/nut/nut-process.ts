import { describeError } from '../../foundation/errors.js';
import { FfmpegProcess } from '../ffmpeg-process.js';
import { isAtLeast, type Ffmpeg } from '../find-ffmpeg.js';
import { NutReader, type NutFrame } from './nut-reader.js';

/** With these, ffmpeg starts on the first packet of an input, without reading ahead to study it. */
export const NO_PROBING = ['-probesize', '32', '-analyzeduration', '0'];

export interface NutListener {
  onFrame(frame: NutFrame): void;
  onLog?(text: string): void;
  /** After the last frame. */
  onEnd(failure: string | undefined): void;
}

/** Starts an ffmpeg whose output is every frame that it makes, at once and with its own time, as NUT. */
export function startNutProcess(ffmpeg: Ffmpeg, args: readonly string[], listener: NutListener): FfmpegProcess {
  const passthrough = [isAtLeast(ffmpeg, 5, 1) ? '-fps_mode' : '-vsync', 'passthrough'];
  const output = ['-flush_packets', '1', '-f', 'nut', '-write_index', '0', 'pipe:1'];
  const process = new FfmpegProcess(ffmpeg, ['-nostdin', ...args, ...passthrough, ...output], {
    onLog: ({ text }) => listener.onLog?.(text),
  });
  const reader = new NutReader((frame) => listener.onFrame(frame));
  let wireFailure: string | undefined;
  process.stdout.on('data', (chunk: Buffer) => {
    try {
      reader.push(chunk);
    } catch (error) {
      wireFailure ??= describeError(error);
      void process.kill();
    }
  });
  void process.ended.then((failure) => listener.onEnd(wireFailure ?? failure));
  return process;
}
