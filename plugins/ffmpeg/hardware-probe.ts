import { showsFrameOnDevice, trialArguments, type Accelerator } from '../../src/ffmpeg/accelerators.js';
import { FfmpegProcess } from '../../src/ffmpeg/ffmpeg-process.js';
import type { Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import type { FfmpegCodec } from './codec-table.js';
import { acceleratorsToTry, rememberAccelerator } from './hardware.js';

/** Finds, beside playback, an accelerator that really decodes a key frame of the stream, and remembers the answer. */
export class HardwareProbe {
  private process: FfmpegProcess | undefined;
  private cancelled = false;

  constructor(
    private readonly ffmpeg: Ffmpeg,
    private readonly codec: FfmpegCodec,
    private readonly demuxer: string,
  ) {}

  /** `clip` is a whole stream of a wire. */
  async run(clip: Uint8Array): Promise<Accelerator | undefined> {
    let found: Accelerator | undefined;
    for (const accelerator of acceleratorsToTry(this.ffmpeg, this.codec)) {
      if (!found && !this.cancelled && (await this.decodes(clip, accelerator))) found = accelerator;
    }
    if (!this.cancelled) rememberAccelerator(this.ffmpeg, this.codec, found);
    return found;
  }

  async cancel(): Promise<void> {
    this.cancelled = true;
    await this.process?.kill();
  }

  private async decodes(clip: Uint8Array, accelerator: Accelerator): Promise<boolean> {
    let onDevice = false;
    this.process = new FfmpegProcess(this.ffmpeg, trialArguments(accelerator, this.demuxer), {
      onLog: ({ text }) => {
        onDevice ||= showsFrameOnDevice(accelerator, text);
      },
    });
    this.process.stdin.end(clip);
    return (await this.process.ended) === undefined && onDevice;
  }
}
