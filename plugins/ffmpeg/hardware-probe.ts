import { FfmpegProcess } from '../../src/ffmpeg/ffmpeg-process.js';
import type { Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import type { FfmpegCodec } from './codec-table.js';
import { acceleratorsToTry, rememberAccelerator, type Accelerator } from './hardware.js';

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

  private async decodes(clip: Uint8Array, { name, deviceFormat }: Accelerator): Promise<boolean> {
    let onDevice = false;
    // ffmpeg falls back to the CPU without failing, so only the format of a decoded frame tells.
    const args = ['-hwaccel', name, '-hwaccel_output_format', deviceFormat, '-f', this.demuxer, '-i', 'pipe:0'];
    this.process = new FfmpegProcess(this.ffmpeg, [...args, '-vf', 'showinfo=checksum=0', '-f', 'null', '-'], {
      onLog: ({ text }) => {
        onDevice ||= text.includes(` fmt:${deviceFormat} `);
      },
    });
    this.process.stdin.end(clip);
    return (await this.process.ended) === undefined && onDevice;
  }
}
