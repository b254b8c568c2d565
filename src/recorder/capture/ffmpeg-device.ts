import { findFfmpeg, type Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import type { NutStream } from '../../ffmpeg/nut/nut-headers.js';
import { MediaError } from '../../foundation/errors.js';
import type { CaptureListener } from './capture-device.js';
import { CaptureProcess, type CaptureFailure } from './capture-process.js';

/** A device, real or simulated, that one ffmpeg at a time reads, and none after `close`. */
export abstract class FfmpegDevice {
  abstract readonly label: string;
  protected process: CaptureProcess | undefined;
  protected isClosed = false;

  async close(): Promise<void> {
    this.isClosed = true;
    await this.process?.kill();
  }

  /** Ends the process before, and starts another. Gives its stream once a frame has come, or why there is none. */
  protected async startProcess(
    input: readonly string[],
    output: readonly string[],
    listener: CaptureListener,
  ): Promise<NutStream | CaptureFailure> {
    const [ffmpeg] = await Promise.all([findFfmpeg(), this.process?.kill()]);
    if (this.isClosed) throw new MediaError('invalid-operation', `${this.label} has been closed`);
    listener.note(`ffmpeg ${input.join(' ')}`);
    this.process = new CaptureProcess(ffmpeg, this.argumentsFor?.(ffmpeg, input, output) ?? [...input, ...output]);
    return this.process.opened;
  }

  /** For a device that needs more options than those of its input and output. */
  protected argumentsFor?(ffmpeg: Ffmpeg, input: readonly string[], output: readonly string[]): string[];
}
