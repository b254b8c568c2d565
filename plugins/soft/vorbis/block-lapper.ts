import { Imdct, overlap } from '../dsp/imdct.js';

/** The transform and the window of one block size. */
export class BlockShape {
  readonly imdct: Imdct;
  /** The rising half of the window. */
  readonly slope: Float32Array;

  constructor(readonly frames: number) {
    this.imdct = new Imdct(frames);
    this.slope = Float32Array.from({ length: frames / 2 }, (_, index) =>
      Math.sin((Math.PI / 2) * Math.sin((Math.PI * (index + 0.5)) / frames) ** 2),
    );
  }
}

/**
 * Writes one channel from the centre of a block to the centre of the next, `step` apart. The two cross-fade by the
 * shorter one's window, and the longer one stands alone outside it (Vorbis I, 4.3.8).
 */
export function lapBlocks(
  earlier: Float32Array,
  earlierShape: BlockShape,
  later: Float32Array,
  laterShape: BlockShape,
  output: Float32Array,
  to: number,
  step: number,
): void {
  const { slope } = earlierShape.frames < laterShape.frames ? earlierShape : laterShape;
  const fadeAt = (earlierShape.frames - slope.length) >> 1;
  for (let index = earlierShape.frames >> 2; index < fadeAt; index++, to += step) output[to] = earlier[index]!;
  overlap(earlier, fadeAt, later, 0, slope, output, to, step);
  to += slope.length * step;
  for (let index = slope.length >> 1; index < laterShape.frames >> 2; index++, to += step) output[to] = later[index]!;
}
