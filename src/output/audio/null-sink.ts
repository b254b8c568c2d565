import type { Clock } from '../../foundation/clock.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import { PacedSink } from './paced-sink.js';

const QUEUE_US = 200_000;

/** Discards sound at the pace of the Clock; untimed, at once. */
export class NullAudioSink extends PacedSink {
  readonly name: string = 'null';

  constructor(
    clock: Clock,
    private readonly untimed: boolean,
  ) {
    super(clock, QUEUE_US);
  }

  protected openDevice(wanted: PcmFormat): Promise<PcmFormat> {
    return Promise.resolve(wanted);
  }

  protected send(samples: Float32Array): void {
    this.consume?.(samples);
    if (this.untimed) this.rest(this.writtenFrames);
  }

  protected consume?(samples: Float32Array): void;

  protected poll(): void {
    this.reading ??= { frames: this.playedFrames, atUs: this.clock.nowUs() };
  }
}
