import { US_PER_MS, US_PER_SECOND, usToTicks } from '../foundation/time.js';
import { Resampler } from '../output/audio/resampler.js';
import type { SoundShape } from './capture/capture-device.js';

/** Stamps that are this far off, for this long, show a gap or an overlap. Less is jitter or drift. */
const JUMP_US = 10_000;
const JUMP_PROOF_US = 150_000;
/** Within this of the clock, the sound is left exactly as it came. */
const DEAD_BAND_US = 2_000;
/** The time over which stamps are averaged, and that in which drift is made up. */
const SMOOTHING_US = US_PER_SECOND;
const CATCH_UP_US = 4 * US_PER_SECOND;
/** 3.5 cents of pitch, which nobody hears. */
const MAX_CORRECTION = 0.002;

export interface SoundBlock {
  /** On the capture clock. */
  readonly timeUs: number;
  /** Interleaved. */
  readonly samples: Float32Array;
}

export interface AlignedOutput {
  onSound(samples: Float32Array): void;
  onSilence(frames: number): void;
  note(text: string): void;
}

/**
 * Turns a device's stamped blocks into unbroken sound in which frame n was captured at `originUs` + n / rate.
 * Lost blocks become silence, and a device clock that runs fast or slow is resampled to the capture clock.
 */
export class AudioAligner {
  /** What the device really delivers a second, as far as is known. */
  deviceRate: number;
  private framesOut = 0;
  /** Where the next frame of input will land. The resampler's output trails it. */
  private nextFrame = 0;
  private isPlaced = false;
  /** Blocks whose stamps have jumped, until it is clear whether that lasts. */
  private doubtful: SoundBlock[] = [];
  private averageErrorUs = 0;
  private resampler: Resampler | undefined;
  private lastSamples: Float32Array = new Float32Array(0);
  private framesToDiscard = 0;

  constructor(
    private readonly shape: SoundShape,
    private readonly originUs: number,
    private readonly output: AlignedOutput,
  ) {
    this.deviceRate = shape.sampleRate;
  }

  push(block: SoundBlock): void {
    this.doubtful.push(block);
    while (this.doubtful.length > 0) {
      const jumpUs = this.isPlaced ? this.lastingJumpUs() : this.errorUs(this.doubtful[0]!);
      if (jumpUs === undefined) return;
      this.place(this.doubtful.shift()!, jumpUs);
    }
  }

  /** Gives out all that it holds, and then silence up to a time of the capture clock. */
  fillTo(timeUs: number): void {
    for (const block of this.doubtful.splice(0)) this.place(block, 0);
    this.drainResampler();
    const missingFrames = usToTicks(timeUs - this.originUs, this.shape.sampleRate) - this.framesOut;
    if (missingFrames > 0) this.addSilence(missingFrames);
    this.isPlaced = false;
  }

  /** How much later a block is stamped than it would land, after so many more frames. */
  private errorUs(block: SoundBlock, framesBefore = 0): number {
    const landsUs = (this.nextFrame / this.shape.sampleRate + framesBefore / this.deviceRate) * US_PER_SECOND;
    return block.timeUs - this.originUs - landsUs;
  }

  /** By how much all the doubtful blocks are off: 0 if they are not, and undefined if it is too early to tell. */
  private lastingJumpUs(): number | undefined {
    let [least, most, frames] = [Infinity, -Infinity, 0];
    for (const block of this.doubtful) {
      const errorUs = this.errorUs(block, frames);
      [least, most] = [Math.min(least, errorUs), Math.max(most, errorUs)];
      if (least < JUMP_US && most > -JUMP_US) return 0;
      if ((frames / this.deviceRate) * US_PER_SECOND >= JUMP_PROOF_US) return least > 0 ? least : most;
      frames += block.samples.length / this.shape.channelCount;
    }
    return undefined;
  }

  private place(block: SoundBlock, jumpUs: number): void {
    const { sampleRate, channelCount } = this.shape;
    if (jumpUs === 0) {
      this.isPlaced = true;
      return this.steer(block);
    }
    const what = jumpUs > 0 ? 'gap is filled with silence' : 'overlap is cut';
    if (this.isPlaced) this.output.note(`a ${Math.round(Math.abs(jumpUs) / US_PER_MS)} ms ${what}`);
    this.drainResampler();
    this.averageErrorUs = 0;
    if (jumpUs > 0) this.addSilence(usToTicks(jumpUs, sampleRate));
    const rest = block.samples.subarray(usToTicks(Math.max(0, -jumpUs), this.deviceRate) * channelCount);
    this.isPlaced = rest.length > 0;
    this.convert(rest, this.deviceRate);
  }

  private steer(block: SoundBlock): void {
    const durationUs = (block.samples.length / this.shape.channelCount / this.deviceRate) * US_PER_SECOND;
    const errorUs = Math.max(-JUMP_US, Math.min(JUMP_US, this.errorUs(block)));
    this.averageErrorUs += (errorUs - this.averageErrorUs) * Math.min(1, durationUs / SMOOTHING_US);
    const excessUs = Math.max(0, Math.abs(this.averageErrorUs) - DEAD_BAND_US);
    const stretch = Math.sign(this.averageErrorUs) * Math.min(MAX_CORRECTION, excessUs / CATCH_UP_US);
    this.convert(block.samples, this.deviceRate / (1 + stretch));
  }

  private convert(samples: Float32Array, fromRate: number): void {
    const { sampleRate, channelCount } = this.shape;
    if (!this.resampler && fromRate !== sampleRate) this.startResampler();
    this.resampler?.retune(fromRate);
    this.nextFrame += (samples.length / channelCount) * (sampleRate / fromRate);
    this.addSound(this.resampler?.process(samples, false) ?? samples);
    this.lastSamples = samples;
  }

  /** It first hears the sound that came before, so that it sets in without a click. */
  private startResampler(): void {
    const { sampleRate, channelCount } = this.shape;
    this.resampler = new Resampler(sampleRate, sampleRate, channelCount);
    const repeated = this.resampler.process(this.lastSamples, false);
    this.framesToDiscard = (this.lastSamples.length - repeated.length) / channelCount;
  }

  private drainResampler(): void {
    if (this.resampler) this.addSound(this.resampler.process(new Float32Array(0), true));
    this.resampler = undefined;
    this.lastSamples = new Float32Array(0);
    this.framesToDiscard = 0;
    this.nextFrame = this.framesOut;
  }

  private addSound(samples: Float32Array): void {
    const { channelCount } = this.shape;
    const fresh = samples.subarray(this.framesToDiscard * channelCount);
    this.framesToDiscard -= (samples.length - fresh.length) / channelCount;
    this.framesOut += fresh.length / channelCount;
    this.output.onSound(fresh);
  }

  private addSilence(frames: number): void {
    this.nextFrame = this.framesOut += frames;
    this.output.onSilence(frames);
  }
}
