// 8.2.4: the reference picture lists of a slice.
import { findLongTerm, findShortTerm, isShortTerm, wrapFrameNum } from './reference-marking.js';
import type { Reference } from './sample-decoder.js';
import { SliceType, type SliceHeader } from './slice-header.js';

/** An entry is undefined where the stream has no frame for it. */
type ReferenceList = (Reference | undefined)[];

/** 8.2.4.2 */
function initialLists(header: SliceHeader, orderCount: number, references: readonly Reference[]): Reference[][] {
  const shortTerm = references.filter(isShortTerm);
  const longTerm = references
    .filter((other) => !isShortTerm(other))
    .sort((a, b) => a.longTermIndex! - b.longTermIndex!);
  if (header.type !== SliceType.B) {
    const age = ({ frameNum }: Reference): number => wrapFrameNum(header.frameNum - frameNum, header);
    return [[...shortTerm.sort((a, b) => age(a) - age(b)), ...longTerm]];
  }
  shortTerm.sort((a, b) => a.orderCount - b.orderCount);
  const past = shortTerm.filter((other) => other.orderCount <= orderCount).reverse();
  const future = shortTerm.slice(past.length);
  const list0 = [...past, ...future, ...longTerm];
  const list1 = [...future, ...past, ...longTerm];
  // The lists are equal where all short-term frames lie on one side.
  if (list1.length > 1 && (past.length === 0 || future.length === 0)) list1.unshift(...list1.splice(1, 1));
  return [list0, list1];
}

export function buildReferenceLists(
  header: SliceHeader,
  orderCount: number,
  references: readonly Reference[],
): ReferenceList[] {
  const initial = initialLists(header, orderCount, references);
  return header.listLengths.map((length, list) => {
    // 8.2.4.3: the frames that are named come first, and leave their places in the initial list.
    let { frameNum } = header;
    const named = header.listModifications[list]!.map((modification) => {
      if ('longTermIndex' in modification) return findLongTerm(references, modification.longTermIndex);
      frameNum = wrapFrameNum(frameNum + modification.difference, header);
      return findShortTerm(references, frameNum);
    });
    const entries = [...named, ...initial[list]!.filter((reference) => !named.includes(reference))];
    return Array.from({ length }, (_, index) => entries[index]);
  });
}
