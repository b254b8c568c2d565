import { joinSamples } from './join-samples.js';

/** Zero crossings of the sinc on each side, and table entries between two of them. */
const HALF_WIDTH = 24;
const TABLE_STEPS = 512;
const PASSBAND = 0.94;

const KERNEL = Float32Array.from({ length: HALF_WIDTH * TABLE_STEPS + 2 }, (_, index) => {
  const x = (Math.PI * Math.min(index, HALF_WIDTH * TABLE_STEPS)) / TABLE_STEPS;
  const blackman = 0.42 + 0.5 * Math.cos(x / HALF_WIDTH) + 0.08 * Math.cos((2 * x) / HALF_WIDTH);
  return index === 0 ? 1 : (Math.sin(x) / x) * blackman;
});

/** A windowed-sinc converter between any two rates. Output frame n lies exactly at time n / toRate. */
export class Resampler {
  private held: Float32Array = new Float32Array(0);
  private heldFromFrame = 0;
  private framesOut = 0;
  /** Where in the input the output lay when the rate last changed. `framesOut` counts from there. */
  private originFrame = 0;

  constructor(
    private fromRate: number,
    private readonly toRate: number,
    private readonly channels: number,
  ) {}

  /** Takes the input to have this rate from the next output frame on, without a break in the sound. */
  retune(fromRate: number): void {
    this.originFrame += (this.framesOut * this.fromRate) / this.toRate;
    this.framesOut = 0;
    this.fromRate = fromRate;
  }

  /** Holds the last few frames back until more follow, or until `isLast`. */
  process(input: Float32Array, isLast: boolean): Float32Array {
    const { fromRate, toRate, channels } = this;
    const heldFromFrame = this.heldFromFrame - this.originFrame;
    const source = joinSamples(this.held, input);
    const frames = source.length / channels;
    const cutoff = Math.min(1, toRate / fromRate) * PASSBAND;
    const reach = HALF_WIDTH / cutoff;
    const centreOf = (frame: number): number => (frame * fromRate) / toRate - heldFromFrame;
    const endFrame = Math.ceil(((heldFromFrame + frames - (isLast ? 0 : reach)) * toRate) / fromRate);
    const output = new Float32Array(Math.max(0, endFrame - this.framesOut) * channels);
    for (let at = 0; at < output.length; at += channels) {
      const centre = centreOf(this.framesOut++);
      for (let tap = Math.max(0, Math.ceil(centre - reach)); tap < frames && tap <= centre + reach; tap++) {
        const position = Math.abs(tap - centre) * cutoff * TABLE_STEPS;
        const step = position | 0;
        const weight = cutoff * (KERNEL[step]! + (KERNEL[step + 1]! - KERNEL[step]!) * (position - step));
        for (let channel = 0; channel < channels; channel++)
          output[at + channel]! += weight * source[tap * channels + channel]!;
      }
    }
    const spentFrames = Math.min(frames, Math.max(0, Math.floor(centreOf(this.framesOut) - reach)));
    this.held = source.subarray(spentFrames * channels);
    this.heldFromFrame += spentFrames;
    return output;
  }
}
