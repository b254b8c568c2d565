import { allocate, Span } from '../span';
import { FloorCurve } from './floor';

/** One channel of the packet that is being decoded. */
export class Channel {
  curve: FloorCurve = new FloorCurve();
  hasFloor: bool = false;
  hasResidue: bool = false;
  /** Its lines, and after the transform the middle half of its block. */
  spectrum: Span<f32>;
  earlierBlock: Span<f32>;

  constructor(maxLines: i32) {
    this.spectrum = allocate<f32>(maxLines);
    this.earlierBlock = allocate<f32>(maxLines);
  }
}
