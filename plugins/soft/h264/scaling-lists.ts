// 7.3.2.1.1.1 and Table 7-2: the scaling lists, six for 4x4 blocks and two for 8x8, each in scanning order.
import type { SyntaxReader } from './syntax-reader.js';

export type ScalingLists = readonly (readonly number[])[];

// Tables 7-3 and 7-4.
const INTRA_4X4 = [6, 13, 13, 20, 20, 20, 28, 28, 28, 28, 32, 32, 32, 37, 37, 42];
const INTER_4X4 = [10, 14, 14, 20, 20, 20, 24, 24, 24, 24, 27, 27, 27, 30, 30, 34];
const INTRA_8X8 = [
  6, 10, 10, 13, 11, 13, 16, 16, 16, 16, 18, 18, 18, 18, 18, 23, 23, 23, 23, 23, 23, 25, 25, 25, 25, 25, 25, 25, 27, 27,
  27, 27, 27, 27, 27, 27, 29, 29, 29, 29, 29, 29, 29, 31, 31, 31, 31, 31, 31, 33, 33, 33, 33, 33, 36, 36, 36, 36, 38,
  38, 38, 40, 40, 42,
];
const INTER_8X8 = [
  9, 13, 13, 15, 13, 15, 17, 17, 17, 17, 19, 19, 19, 19, 19, 21, 21, 21, 21, 21, 21, 22, 22, 22, 22, 22, 22, 22, 24, 24,
  24, 24, 24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 27, 27, 27, 27, 27, 27, 28, 28, 28, 28, 28, 30, 30, 30, 30, 32,
  32, 32, 33, 33, 35,
];

const DEFAULT_LISTS = [INTRA_4X4, INTRA_4X4, INTRA_4X4, INTER_4X4, INTER_4X4, INTER_4X4, INTRA_8X8, INTER_8X8];
const CHROMA_LISTS = [1, 2, 4, 5];
export const FLAT_LISTS: ScalingLists = DEFAULT_LISTS.map((list) => list.map(() => 16));

function readList(reader: SyntaxReader, defaultList: readonly number[]): readonly number[] {
  const list: number[] = [];
  for (let next = 8; list.length < defaultList.length;) {
    if (next !== 0) next = (next + reader.signed(-128, 127)) & 255;
    if (next === 0 && list.length === 0) return defaultList;
    list.push(next || list.at(-1)!);
  }
  return list;
}

/** An absent chroma list repeats the list before it, and an absent luma list is that of `fallBack`. */
export function readScalingLists(
  reader: SyntaxReader,
  has8x8: boolean,
  fallBack: ScalingLists = DEFAULT_LISTS,
): ScalingLists {
  const lists: (readonly number[])[] = [];
  for (const [index, defaultList] of DEFAULT_LISTS.entries()) {
    const isPresent = (has8x8 || defaultList.length === 16) && reader.flag();
    if (isPresent) lists.push(readList(reader, defaultList));
    else lists.push(CHROMA_LISTS.includes(index) ? lists.at(-1)! : fallBack[index]!);
  }
  return lists;
}
