import { Fft } from './fft.js';

/**
 * The inverse MDCT for a block of N samples, a power of two from 64 to 8192:
 * y[n] = scale × Σ X[k] cos(2π/N × (n + 1/2 + N/4) × (k + 1/2)), over N/2 lines.
 */
export class Imdct {
  private readonly lineCount: number;
  private readonly fft: Fft;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(blockSize: number, scale = 1) {
    const lineCount = blockSize >> 1;
    this.lineCount = lineCount;
    this.fft = new Fft(lineCount >> 1);
    const rotations = (phase: number, gain: number): Float64Array =>
      Float64Array.from({ length: lineCount }, (_, index) => {
        const angle = (-Math.PI * ((index >> 1) + phase)) / lineCount;
        return gain * (index & 1 ? Math.sin(angle) : Math.cos(angle));
      });
    this.before = rotations(1 / 4, scale);
    this.after = rotations(0, 1);
  }

  /**
   * Writes only the middle half, y[N/4] up to y[3N/4]: the outer quarters mirror it, and `overlap` unfolds them.
   * `output` may be `spectrum`.
   */
  transform(spectrum: Float32Array, from: number, output: Float32Array, to: number): void {
    const { lineCount, fft, before, after } = this;
    const { data, inputSlots } = fft;
    for (let line = 0, last = from + lineCount - 1; line < lineCount; line += 2) {
      const re = spectrum[from + line]!;
      const im = spectrum[last - line]!;
      const slot = inputSlots[line >> 1]!;
      data[slot] = re * before[line]! - im * before[line + 1]!;
      data[slot + 1] = re * before[line + 1]! + im * before[line]!;
    }
    fft.transform();
    for (let line = 0, last = to + lineCount - 1; line < lineCount; line += 2) {
      const re = data[line]!;
      const im = data[line + 1]!;
      output[to + line] = re * after[line + 1]! + im * after[line]!;
      output[last - line] = im * after[line + 1]! - re * after[line]!;
    }
  }
}

/**
 * Cross-fades two blocks from `Imdct.transform` into `slope.length` samples, `step` apart in `output`. It takes half
 * as many from each: the last of the earlier block, at `earlierAt`, and the first of the later, at `laterAt`.
 * `slope` is the rising half of the window.
 */
export function overlap(
  earlier: Float32Array,
  earlierAt: number,
  later: Float32Array,
  laterAt: number,
  slope: Float32Array,
  output: Float32Array,
  to: number,
  step: number,
): void {
  const last = slope.length - 1;
  const half = slope.length >> 1;
  for (let index = 0, front = to, back = to + last * step; index < half; index++, front += step, back -= step) {
    const fading = earlier[earlierAt + index]!;
    const rising = later[laterAt + half - 1 - index]!;
    const low = slope[index]!;
    const high = slope[last - index]!;
    output[front] = fading * high - rising * low;
    output[back] = fading * low + rising * high;
  }
}
