import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '../../foundation/clock.js';
import { MediaError } from '../../foundation/errors.js';
import { usToTicks } from '../../foundation/time.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import { deviceFormat, PacedSink } from './paced-sink.js';
import { DEVICE_BUFFER_US, SpeakerDevice } from './speaker-device.js';

/** More than the device takes, so that its buffer stays full: that is what tells its position. */
const QUEUE_US = DEVICE_BUFFER_US + 300_000;
const OPEN_TIMEOUT_MS = 10_000;

/** The `speaker` package: ALSA, CoreAudio or WinMM. */
export class SpeakerAudioSink extends PacedSink {
  readonly name = 'speaker';
  private device: SpeakerDevice | undefined;
  /** The frame with which the current device began. */
  private firstFrame = 0;
  /** What may not have been heard yet, to play again on the device that follows a pause. */
  private blocks: { readonly frame: number; readonly stereo: Int16Array }[] = [];
  private polledTakenFrames = 0;
  private closing: Promise<void> = Promise.resolve();

  constructor(clock: Clock) {
    super(clock, QUEUE_US);
  }

  protected async openDevice(wanted: PcmFormat): Promise<PcmFormat> {
    try {
      createRequire(import.meta.url).resolve('speaker');
    } catch {
      throw new MediaError('unavailable', 'the speaker package is not installed');
    }
    const format = deviceFormat(wanted);
    this.device = new SpeakerDevice(format.sampleRate);
    if (await Promise.race([this.device.opened, sleep(OPEN_TIMEOUT_MS, false, { ref: false })])) return format;
    throw new MediaError('unavailable', 'speaker cannot open a sound device');
  }

  protected send(samples: Float32Array): void {
    const frame = this.writtenFrames - samples.length / 2;
    // After an underrun or a drain, the device's count no longer matches ours.
    if (this.playedFrames === frame) this.replaceUsedDevice(frame);
    const stereo = new Int16Array(samples.length);
    for (let index = 0; index < samples.length; index++) {
      stereo[index] = Math.max(-32768, Math.min(32767, Math.round(samples[index]! * 32768)));
    }
    this.blocks.push({ frame, stereo });
  }

  protected override onPauseChanged(): void {
    if (this.paused) this.replaceUsedDevice(this.playedFrames);
  }

  protected override onFlush(): void {
    this.blocks = [];
    this.replaceUsedDevice(0);
  }

  protected poll(): void {
    const { device, firstFrame, playedFrames } = this;
    if (!device || device.gone) throw new MediaError('io', 'the sound device has gone');
    const hasFrozen = this.hasFrozen(device.takenFrames !== this.polledTakenFrames);
    this.polledTakenFrames = device.takenFrames;
    while ((this.blocks[1]?.frame ?? Infinity) <= playedFrames) this.blocks.shift();
    for (const { frame, stereo } of this.blocks) {
      const unsent = stereo.subarray(Math.max(0, firstFrame + device.sentFrames - frame) * 2);
      if (unsent.length > 0) device.write(unsent);
    }
    // Silence after the end keeps the buffer full, so that the last of the sound is still tracked.
    const paddingFrames =
      this.writtenFrames + usToTicks(QUEUE_US, this.format.sampleRate) - firstFrame - device.sentFrames;
    if (this.draining && paddingFrames > 0) device.write(new Int16Array(paddingFrames * 2));
    const { startUs } = device;
    if (startUs !== undefined && !hasFrozen) this.reading = { frames: firstFrame, atUs: startUs };
  }

  protected override async closeDevice(): Promise<void> {
    const { device } = this;
    this.device = undefined;
    await Promise.all([device?.close(), this.closing]);
  }

  private replaceUsedDevice(firstFrame: number): void {
    this.firstFrame = firstFrame;
    if (!this.device?.sentFrames) return;
    this.closing = Promise.all([this.closing, this.device.close()]).then(() => undefined);
    this.device = new SpeakerDevice(this.format.sampleRate);
  }
}
