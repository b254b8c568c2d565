import type { Clock } from '../../foundation/clock.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import { deviceFormat, PacedSink } from '../audio/paced-sink.js';
import { StartEstimate } from '../audio/start-estimate.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';
import { startSdl, Subsystem, type LibSdl } from './libsdl.js';

const QUEUE_US = 250_000;
/** With half as many, a busy machine leaves gaps that SDL does not report. */
const BLOCK_FRAMES = 2048;
/** SDL tells no latency. When it has just taken a block, about this much of what it took is still to be heard. */
const LATENCY_FRAMES = Math.round(1.7 * BLOCK_FRAMES);
/** Long enough to hold a poll that came right after a block was taken. */
const ESTIMATE_WINDOW_US = 400_000;
const FRAME_BYTES = 2 * Float32Array.BYTES_PER_ELEMENT;
const AUDIO_F32LSB = 0x8120;
const AUDIO_STOPPED = 0;
const CLOSE_PATIENCE_MS = 500;

/** SDL2's audio queue. The position is worked out from when the device takes each block. */
export class SdlAudioSink extends PacedSink {
  readonly name = 'sdl';
  private sdl!: LibSdl;
  private opening: Promise<number> | undefined;
  private device = 0;
  /** What the device had taken at the last poll. */
  private takenFrames = 0;
  private readonly estimate = new StartEstimate(ESTIMATE_WINDOW_US);

  constructor(clock: Clock) {
    super(clock, QUEUE_US);
  }

  protected async openDevice(wanted: PcmFormat): Promise<PcmFormat> {
    this.sdl = startSdl(Subsystem.AUDIO);
    const format = deviceFormat(wanted);
    const { sampleRate, channelCount } = format;
    this.sdl.setHint('SDL_AUDIO_DEVICE_APP_NAME', 'acodec');
    this.opening = this.sdl.openAudio({ sampleRate, channelCount, format: AUDIO_F32LSB, blockFrames: BLOCK_FRAMES });
    this.device = await this.opening;
    if (this.device === 0) throw new MediaError('unavailable', 'SDL cannot open a sound device');
    return format;
  }

  protected send(samples: Float32Array): void {
    if (this.sdl.queueAudio(this.device, samples, samples.byteLength) !== 0) this.fail(this.sdl.error());
  }

  protected poll(): void {
    if (this.sdl.audioStatus(this.device) === AUDIO_STOPPED) throw new MediaError('io', 'the sound device has gone');
    const takenFrames = this.countTaken();
    const hasMoved = takenFrames > this.takenFrames;
    this.takenFrames = takenFrames;
    if (!this.reading) this.estimate.clear();
    // With the queue empty, the last reading runs on to the end.
    if (!hasMoved && (!this.reading || takenFrames === this.writtenFrames)) return;
    const atUs = this.clock.nowUs();
    const startUs = atUs - ticksToUs(takenFrames - LATENCY_FRAMES, this.format.sampleRate);
    this.estimate.add(atUs, startUs);
    // A device that has stalled is at most a block further on than this poll shows.
    const stalledUs = startUs - ticksToUs(BLOCK_FRAMES, this.format.sampleRate);
    this.reading = { frames: 0, atUs: Math.max(stalledUs, this.estimate.startUs!) };
  }

  protected override onPauseChanged(): void {
    this.sdl.pauseAudio(this.device, Number(this.paused));
    // What the device has taken cannot be called back, and plays out.
    if (this.paused) this.rest((this.takenFrames = this.countTaken()));
  }

  protected override onFlush(): void {
    this.sdl.clearQueuedAudio(this.device);
    this.takenFrames = 0;
  }

  protected override async closeDevice(): Promise<void> {
    const { opening } = this;
    this.opening = undefined;
    const closing = opening?.then((device) => device && this.sdl.closeAudio(device));
    if (closing) await waitAtMost(CLOSE_PATIENCE_MS, closing);
  }

  private countTaken(): number {
    return this.writtenFrames - this.sdl.queuedAudioBytes(this.device) / FRAME_BYTES;
  }
}
