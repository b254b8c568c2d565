// 8.2.5: which frames are kept for reference.
import type { Frame, Reference } from './sample-decoder.js';
import { dropsAllReferences, type MarkingOperation, type SliceHeader } from './slice-header.js';

export const isShortTerm = ({ longTermIndex }: Reference): boolean => longTermIndex === undefined;

export function wrapFrameNum(frameNum: number, { parameters }: SliceHeader): number {
  return frameNum & (2 ** parameters.sequence.frameNumBits - 1);
}

export const findShortTerm = (references: readonly Reference[], frameNum: number): Reference | undefined =>
  references.findLast((reference) => isShortTerm(reference) && reference.frameNum === frameNum);

export const findLongTerm = (references: readonly Reference[], index: number): Reference | undefined =>
  references.find(({ longTermIndex }) => longTermIndex === index);

export class ReferenceMarking {
  /** In decoding order. */
  references: Reference[] = [];
  /** PrevRefFrameNum */
  private previousFrameNum: number | undefined;

  /** 8.2.5.2: the last reference stands in for each frame that is missing before this picture. True if any is. */
  fillGap(header: SliceHeader): boolean {
    const { previousFrameNum } = this;
    const last = this.references.at(-1);
    if (previousFrameNum === undefined || !last) return false;
    const missing = wrapFrameNum(header.frameNum - previousFrameNum, header) - 1;
    for (let back = Math.min(missing, header.parameters.sequence.maxReferenceFrames); back > 0; back--) {
      this.add({ ...last, frameNum: wrapFrameNum(header.frameNum - back, header), longTermIndex: undefined }, header);
    }
    return missing > 0;
  }

  /** 8.2.5.1, once a reference picture has been decoded. */
  mark(header: SliceHeader, frame: Frame, orderCount: number): void {
    let longTermIndex: number | undefined;
    for (const operation of header.marking ?? []) {
      this.apply(operation, header);
      if (operation.type === 'keepCurrent') longTermIndex = operation.longTermIndex;
    }
    const place = dropsAllReferences(header)
      ? { frameNum: 0, orderCount: 0 }
      : { frameNum: header.frameNum, orderCount };
    this.add({ frame, ...place, longTermIndex }, header);
  }

  /** 8.2.5.3: the sliding window. It also holds a damaged stream to its limit. */
  private add(reference: Reference, { parameters }: SliceHeader): void {
    while (this.references.length >= Math.max(1, parameters.sequence.maxReferenceFrames)) {
      this.drop(this.references.find(isShortTerm) ?? this.references[0]);
    }
    this.references.push(reference);
    this.previousFrameNum = reference.frameNum;
  }

  /** 8.2.5.4. After a seek, the frame that an operation names may never have been decoded. */
  private apply(operation: MarkingOperation, header: SliceHeader): void {
    const { references } = this;
    const named =
      'distance' in operation
        ? findShortTerm(references, wrapFrameNum(header.frameNum - operation.distance, header))
        : undefined;
    switch (operation.type) {
      case 'dropShortTerm':
        return this.drop(named);
      case 'dropLongTerm':
      case 'keepCurrent':
        return this.drop(findLongTerm(references, operation.longTermIndex));
      case 'makeLongTerm': {
        const { longTermIndex } = operation;
        this.references = references.map((other) => (other === named ? { ...other, longTermIndex } : other));
        return this.drop(findLongTerm(references, longTermIndex));
      }
      case 'dropLongTermFrom':
        this.references = references.filter(({ longTermIndex = -1 }) => longTermIndex < operation.longTermIndex);
        return;
      case 'dropAll':
        this.references = [];
    }
  }

  private drop(reference: Reference | undefined): void {
    this.references = this.references.filter((other) => other !== reference);
  }
}
