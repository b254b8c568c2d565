import type { FfmpegProcess } from '../../../src/ffmpeg/ffmpeg-process.js';
import type { Ffmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import { startNutProcess } from '../../../src/ffmpeg/nut/nut-process.js';
import type { NutFrame } from '../../../src/ffmpeg/nut/nut-reader.js';

/** One ffmpeg process, encoding from the start or a flush until the next flush or the end of the stream. */
export class EncoderRun {
  readonly packets: NutFrame[] = [];
  /** Resolves once ffmpeg is running, or has gone. */
  readonly loaded: Promise<void>;
  /** The time of each input buffer, by its number, for as long as the component needs it. */
  readonly inputTimesUs = new Map<number, number>();
  inputCount = 0;
  outputCount = 0;
  /** Of the oldest input buffer, which is written where it lies and so cannot go back before. */
  input: 'waiting' | 'writing' | 'written' | 'ended' = 'waiting';
  /** Set once the process has gone and all its output has been read. */
  outcome: { readonly failure: string | undefined } | undefined;
  private process!: FfmpegProcess;

  constructor(
    ffmpeg: Ffmpeg,
    args: readonly string[],
    private readonly onProgress: () => void,
  ) {
    this.loaded = new Promise((resolve) => {
      this.process = startNutProcess(ffmpeg, args, {
        onLog: () => resolve(),
        onFrame: (packet) => {
          // FLAC ends with an empty packet that only updates its header.
          if (packet.sizeBytes > 0) this.packets.push(packet);
          onProgress();
        },
        onEnd: (failure) => {
          this.outcome = { failure: failure ?? (this.input === 'ended' ? undefined : 'ffmpeg stopped early') };
          resolve();
          onProgress();
        },
      });
    });
  }

  write(data: Uint8Array): void {
    this.input = 'writing';
    this.process.stdin.write(data, () => {
      this.input = 'written';
      this.onProgress();
    });
  }

  endInput(): void {
    this.input = 'ended';
    this.process.stdin.end();
  }

  kill(): Promise<void> {
    return this.process.kill();
  }
}
