import { Imdct, overlap } from '../dsp/imdct';
import { allocate, Span } from '../span';

/** The transform and the window of one block size. */
export class BlockShape {
  frames: i32;
  imdct: Imdct;
  /** The rising half of the window. */
  slope: Span<f32>;

  constructor(frames: i32) {
    this.frames = frames;
    this.imdct = new Imdct(frames, 1);
    this.slope = allocate<f32>(frames / 2);
    for (let index = 0; index < frames / 2; index++) {
      const sine = Math.sin((Math.PI * (<f64>index + 0.5)) / frames);
      this.slope[index] = <f32>Math.sin((Math.PI / 2) * sine * sine);
    }
  }
}

/**
 * Writes one channel from the centre of a block to the centre of the next. The two cross-fade by the shorter one's
 * window, and the longer one stands alone outside it (Vorbis I, 4.3.8).
 */
export function lapBlocks(
  earlier: Span<f32>,
  earlierShape: BlockShape,
  later: Span<f32>,
  laterShape: BlockShape,
  output: Span<f32>,
): void {
  const shorter = earlierShape.frames < laterShape.frames ? earlierShape : laterShape;
  const fadeFrames = shorter.frames >> 1;
  const leadFrames = (earlierShape.frames - shorter.frames) >> 2;
  const tail = earlier.from(earlierShape.frames >> 2);
  output.copy(tail, leadFrames);
  overlap(tail.from(leadFrames), later, shorter.slope, fadeFrames, output.from(leadFrames));
  output.from(leadFrames + fadeFrames).copy(later.from(fadeFrames >> 1), (laterShape.frames - shorter.frames) >> 2);
}
