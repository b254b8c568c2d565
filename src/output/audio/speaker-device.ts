import { createInterface } from 'node:readline';
import type { Duplex, Writable } from 'node:stream';
import { spawnChild, type Child } from '../../foundation/child-process.js';
import { packagePath } from '../../foundation/package-path.js';
import { ticksToUs } from '../../foundation/time.js';
import { StartEstimate } from './start-estimate.js';

/** `speaker` sets this on every platform. */
export const DEVICE_BUFFER_US = 500_000;
/** Longer than a period of the device, so that it always holds a moment when the buffer was full. */
const ESTIMATE_WINDOW_US = 300_000;

/** One opening of the device, in a child process. It has no pause and no flush, so each is a new one. */
export class SpeakerDevice {
  sentFrames = 0;
  /** How many of them the device has taken. */
  takenFrames = 0;
  gone = false;
  /** False if the child ended before the device was open. */
  readonly opened: Promise<boolean>;
  private readonly child: Child;
  private readonly input: Writable;
  private readonly estimate = new StartEstimate(ESTIMATE_WINDOW_US);

  constructor(private readonly sampleRate: number) {
    this.child = spawnChild(process.execPath, [packagePath('dist', 'speaker-child.js'), String(sampleRate)], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    const [input, reports] = this.child.pipes as [Duplex, Duplex];
    this.input = input;
    this.opened = new Promise((resolve) => {
      createInterface(reports).on('line', (line) => {
        const [frames = 0, atUs = 0] = line.split(' ').map(Number);
        this.onWritten(frames, atUs);
        resolve(true);
      });
      void this.child.ended.then(() => {
        this.gone = true;
        resolve(false);
      });
    });
  }

  /** When the first frame was heard, by the device's own pace. */
  get startUs(): number | undefined {
    return this.estimate.startUs;
  }

  write(stereo: Int16Array): void {
    this.sentFrames += stereo.length / 2;
    this.input.write(new Uint8Array(stereo.buffer, stereo.byteOffset, stereo.byteLength));
  }

  async close(): Promise<void> {
    this.child.kill();
    await this.child.ended;
  }

  private onWritten(frames: number, atUs: number): void {
    this.takenFrames = frames;
    // A write returns only once it fits into the buffer, so all but a bufferful has been heard by then.
    const heardUs = ticksToUs(frames, this.sampleRate) - DEVICE_BUFFER_US;
    // The device starts with its first block, which is the only clue until the buffer has filled.
    if (frames > 0 && this.startUs === undefined) this.estimate.add(atUs, atUs);
    if (heardUs >= 0) this.estimate.add(atUs, atUs - heardUs);
  }
}
