// 8.2.1: picture order counts.
import type { OrderCounting } from './sequence-parameters.js';
import { dropsAllReferences, type SliceHeader } from './slice-header.js';

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** 8.2.1.2: expectedPicOrderCnt. */
function expectedCount(counting: OrderCounting & { type: 1 }, frameIndex: number, isReference: boolean): number {
  const { cycle, nonReferenceOffset } = counting;
  const references = cycle.length === 0 ? 0 : Math.max(0, frameIndex - (isReference ? 0 : 1));
  const count =
    references && Math.floor(references / cycle.length) * sum(cycle) + sum(cycle.slice(0, references % cycle.length));
  return count + (isReference ? 0 : nonReferenceOffset);
}

/** Counts from an IDR picture on, or from wherever decoding starts. */
export class PictureOrder {
  /** TopFieldOrderCnt of the last reference picture. */
  private previousTop: number | undefined;
  private previousFrameNum = 0;
  private frameNumOffset = 0;

  /** PicOrderCnt of the next picture in decoding order. */
  next(header: SliceHeader): number {
    const { frameNum, isReference, orderCountDeltas } = header;
    const { orderCounting, frameNumBits } = header.parameters.sequence;
    if (frameNum < this.previousFrameNum) this.frameNumOffset += 2 ** frameNumBits;
    this.previousFrameNum = frameNum;
    const top = this.topCount(header) + orderCountDeltas[0];
    const bottom = top + orderCountDeltas[1] + (orderCounting.type === 1 ? orderCounting.bottomFieldOffset : 0);
    const count = Math.min(top, bottom);
    if (isReference) this.previousTop = top;
    if (dropsAllReferences(header)) {
      this.previousTop = top - count;
      this.previousFrameNum = this.frameNumOffset = 0;
    }
    return count;
  }

  private topCount({ parameters, frameNum, isReference, orderCountLsb }: SliceHeader): number {
    const { orderCounting } = parameters.sequence;
    const frameIndex = this.frameNumOffset + frameNum;
    if (orderCounting.type === 1) return expectedCount(orderCounting, frameIndex, isReference);
    if (orderCounting.type === 2) return 2 * frameIndex - (isReference ? 0 : 1);
    // 8.2.1.1: of the counts that end in these bits, the one nearest to the previous.
    const period = 2 ** orderCounting.lsbBits;
    const previous = this.previousTop ?? orderCountLsb;
    const ahead = (orderCountLsb - previous) & (period - 1);
    return previous + (ahead > period / 2 ? ahead - period : ahead);
  }
}
