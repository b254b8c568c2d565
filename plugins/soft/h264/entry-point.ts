// D.2.8: which pictures are sound when decoding starts in the middle of a stream.
import { wrapFrameNum } from './reference-marking.js';
import type { SliceHeader } from './slice-header.js';

/** A picture at which decoding started, other than an IDR picture. */
export class EntryPoint {
  private previousFrameNum: number;
  /** That of the first picture that is right. Those before it on screen may refer to what was never decoded. */
  private soundFromOrderCount: number | undefined;

  /** The picture is right after `framesToGo` steps of frame_num. */
  constructor(
    header: SliceHeader,
    private framesToGo: number,
  ) {
    this.previousFrameNum = header.frameNum;
  }

  /** Asked of each picture in decoding order, from the entry point's own on. */
  isSound(header: SliceHeader, orderCount: number): boolean {
    this.framesToGo -= wrapFrameNum(header.frameNum - this.previousFrameNum, header);
    this.previousFrameNum = header.frameNum;
    if (this.framesToGo <= 0 && (header.isReference || this.framesToGo < 0)) this.soundFromOrderCount ??= orderCount;
    return orderCount >= (this.soundFromOrderCount ?? Infinity);
  }
}
