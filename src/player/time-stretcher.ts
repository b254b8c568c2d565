import { joinSamples } from '../output/audio/join-samples.js';

/** Long enough to hold a period of the lowest notes, and short enough that a repeated one is not heard as an echo. */
const HOP_SECONDS = 0.02;
/** The first search looks at about so many frames a second, and the second at every frame around its find. */
const COARSE_RATE = 12_000;

/**
 * Changes the speed of sound and keeps its pitch, by waveform-similarity overlap-add. Each hop of output fades from
 * the continuation of the last hop into the piece of input that is most like it, among those near the right time.
 */
export class TimeStretcher {
  /** It may change between calls. */
  speed = 1;
  private readonly hopFrames: number;
  /** How far from the right time a piece may lie, either way. */
  private readonly reachFrames: number;
  private readonly coarseStep: number;
  private readonly fadeIn: Float32Array;
  private input: Float32Array = new Float32Array(0);
  /** The frame of `input` that the output has reached in time. It has a fraction. */
  private position = 0;
  /** The frame of `input` that follows on from the last one given. */
  private continuation = 0;

  constructor(
    sampleRate: number,
    private readonly channels: number,
  ) {
    const hopFrames = (this.hopFrames = Math.max(2, Math.round(sampleRate * HOP_SECONDS)));
    this.reachFrames = hopFrames >> 1;
    this.coarseStep = Math.max(1, Math.round(sampleRate / COARSE_RATE));
    this.fadeIn = Float32Array.from({ length: hopFrames }, (_, at) => Math.sin((Math.PI * at) / hopFrames / 2) ** 2);
  }

  /** How much of the input the output has yet to reach. */
  get heldFrames(): number {
    return this.input.length / this.channels - this.position;
  }

  process(samples: Float32Array): Float32Array {
    const { channels, hopFrames, reachFrames, speed } = this;
    const input = (this.input = joinSamples(this.input, samples));
    const output = new Float32Array(Math.max(0, Math.ceil(this.heldFrames / speed)) * channels);
    let written = 0;
    for (; ; written += hopFrames * channels) {
      // The piece is heard alone at the end of its hop, so that is where it has to be on time.
      const ideal = Math.max(0, Math.round(this.position + hopFrames * (speed - 1)));
      if ((Math.max(ideal + reachFrames, this.continuation) + hopFrames) * channels > input.length) break;
      const piece = this.findPiece(ideal);
      this.crossFade(piece, output.subarray(written));
      this.continuation = piece + hopFrames;
      this.position += hopFrames * speed;
    }
    const spent = Math.max(0, Math.floor(Math.min(this.continuation, this.position - hopFrames - reachFrames)));
    this.input = input.subarray(spent * channels);
    this.position -= spent;
    this.continuation -= spent;
    return output.subarray(0, written);
  }

  /** Ends the stream with what is held, so that the whole output is as long as the input over the speed. */
  finish(): Float32Array {
    const frames = Math.round(this.heldFrames / this.speed);
    const silence = new Float32Array(Math.ceil(this.hopFrames * (this.speed + 3)) * this.channels);
    return this.process(silence).subarray(0, frames * this.channels);
  }

  /** Ends the stretching with what is held, unchanged, so that the input itself can follow without a click. */
  bypass(): Float32Array {
    return this.input.subarray(this.continuation * this.channels);
  }

  private findPiece(ideal: number): number {
    const { reachFrames, coarseStep } = this;
    const [first, last] = [Math.max(0, ideal - reachFrames), ideal + reachFrames];
    const near = this.mostAlike(ideal, first, last, coarseStep);
    return this.mostAlike(near, Math.max(first, near - coarseStep), Math.min(last, near + coarseStep), 1);
  }

  private mostAlike(favourite: number, first: number, last: number, step: number): number {
    let best = favourite;
    let bestLikeness = this.likeness(favourite, step);
    for (let piece = first; piece <= last; piece += step) {
      const likeness = this.likeness(piece, step);
      if (likeness > bestLikeness) [best, bestLikeness] = [piece, likeness];
    }
    return best;
  }

  /** Correlation with the continuation, over the piece's own level. A mix-down would lose channels in opposite phase. */
  private likeness(piece: number, step: number): number {
    const { input, channels } = this;
    const distance = (this.continuation - piece) * channels;
    const end = (piece + this.hopFrames) * channels;
    let product = 0;
    let energy = 0;
    for (let channel = 0; channel < channels; channel++) {
      for (let at = piece * channels + channel; at < end; at += step * channels) {
        const sample = input[at]!;
        product += sample * input[at + distance]!;
        energy += sample * sample;
      }
    }
    return energy > 0 ? product / Math.sqrt(energy) : 0;
  }

  private crossFade(piece: number, output: Float32Array): void {
    const { input, channels, fadeIn } = this;
    const [from, to] = [this.continuation * channels, piece * channels];
    for (let at = 0; at < fadeIn.length * channels; at++) {
      const old = input[from + at]!;
      output[at] = old + (input[to + at]! - old) * fadeIn[(at / channels) | 0]!;
    }
  }
}
