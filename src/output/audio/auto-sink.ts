import { describeError } from '../../foundation/errors.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import type { AudioSink, AudioSinkListener, PlayedPosition } from './audio-sink.js';

/** The first device that opens; with none, a silent sink and one warning. */
export class AutoAudioSink implements AudioSink {
  private closed = false;

  constructor(
    private readonly devices: readonly (() => Promise<AudioSink>)[],
    private current: AudioSink,
    private readonly warn: (message: string) => void,
  ) {}

  get name(): string {
    return this.current.name;
  }

  get wantsData(): boolean {
    return this.current.wantsData;
  }

  async open(wanted: PcmFormat, listener: AudioSinkListener): Promise<PcmFormat> {
    const silent = this.current;
    const causes: string[] = [];
    for (const create of this.devices) {
      try {
        this.current = await create();
        if (!this.closed) return await this.current.open(wanted, listener);
      } catch (error) {
        causes.push(describeError(error));
        await this.current.close();
      }
    }
    if (!this.closed) this.warn(`no sound device, so playing without sound (${causes.join('; ')})`);
    this.current = silent;
    return silent.open(wanted, listener);
  }

  write(samples: Float32Array): void {
    this.current.write(samples);
  }

  position(): PlayedPosition | undefined {
    return this.current.position();
  }

  pause(): void {
    this.current.pause();
  }

  resume(): void {
    this.current.resume();
  }

  flush(): void {
    this.current.flush();
  }

  drain(): Promise<void> {
    return this.current.drain();
  }

  close(): Promise<void> {
    this.closed = true;
    return this.current.close();
  }
}
