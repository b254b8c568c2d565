// 7.4.5 and 7.4.5.2: what mb_type and sub_mb_type mean.

export const I_NXN = 0;
export const I_PCM = 25;
export const P_8X8 = 3;
export const P_8X8_REF_0 = 4;
export const FIRST_INTRA_IN_P = 5;
export const B_DIRECT = 0;
export const B_8X8 = 22;
export const FIRST_INTRA_IN_B = 23;

// How a macroblock or a sub-macroblock is cut. These are also the values of mb_type and sub_mb_type in a P slice.
export const WHOLE = 0;
export const ROWS = 1;
export const COLUMNS = 2;
export const QUARTERS = ROWS | COLUMNS;

// Which lists a partition is predicted from. A direct one has neither.
export const L0 = 1;
const L1 = 2;
const BI = L0 | L1;

/** Table 7-14, up to B_8x8: the cut, and the lists of the first and the second partition. */
// prettier-ignore
const B_TYPES = memory.data<i32>([
  WHOLE, 0, 0,
  WHOLE, L0, 0,    WHOLE, L1, 0,    WHOLE, BI, 0,
  ROWS, L0, L0,    COLUMNS, L0, L0,
  ROWS, L1, L1,    COLUMNS, L1, L1,
  ROWS, L0, L1,    COLUMNS, L0, L1,
  ROWS, L1, L0,    COLUMNS, L1, L0,
  ROWS, L0, BI,    COLUMNS, L0, BI,
  ROWS, L1, BI,    COLUMNS, L1, BI,
  ROWS, BI, L0,    COLUMNS, BI, L0,
  ROWS, BI, L1,    COLUMNS, BI, L1,
  ROWS, BI, BI,    COLUMNS, BI, BI,
]);

export const B_SUB_TYPE_COUNT = 13;
/** Table 7-18: the cut and the lists. */
// prettier-ignore
const B_SUB_TYPES = memory.data<i32>([
  WHOLE, 0,
  WHOLE, L0,       WHOLE, L1,       WHOLE, BI,
  ROWS, L0,        COLUMNS, L0,
  ROWS, L1,        COLUMNS, L1,
  ROWS, BI,        COLUMNS, BI,
  QUARTERS, L0,    QUARTERS, L1,    QUARTERS, BI,
]);

// @inline
export function cutOfB(type: i32): i32 {
  return load<i32>(B_TYPES + type * 12);
}

// @inline
export function listsOfB(type: i32, partition: i32): i32 {
  return load<i32>(B_TYPES + type * 12 + 4 + partition * 4);
}

// @inline
export function cutOfSubB(type: i32): i32 {
  return load<i32>(B_SUB_TYPES + type * 8);
}

// @inline
export function listsOfSubB(type: i32): i32 {
  return load<i32>(B_SUB_TYPES + type * 8 + 4);
}
