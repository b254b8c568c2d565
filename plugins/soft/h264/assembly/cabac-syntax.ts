// 9.3.2 and 9.3.3.1: the bin strings and contexts of the macroblock layer's syntax elements.
import { rejectUnless } from './bitstream';
import { decodeDecision, decodeDecisionInline, decodeSuffix, decodeTerminate, withSign } from './cabac-engine';
import {
  CHROMA_AC_CODED,
  CHROMA_DC_CODED,
  Current,
  DIRECT,
  INTRA_NXN,
  SKIPPED,
  TRANSFORM_8X8,
  UNAVAILABLE,
} from './macroblock';
import { FIRST_INTRA_IN_B, FIRST_INTRA_IN_P, I_NXN, I_PCM } from './macroblock-types';
import { makeVector, vectorAt } from './motion';
import { B_SLICE, P_SLICE, Slice } from './slice';

// Table 9-34: ctxIdxOffset.
const MB_TYPE_I = 3;
const MB_SKIP_P = 11;
const MB_TYPE_P = 14;
const MB_TYPE_P_SUFFIX = 17;
const SUB_MB_TYPE_P = 21;
const MB_SKIP_B = 24;
const MB_TYPE_B = 27;
const MB_TYPE_B_SUFFIX = 32;
const SUB_MB_TYPE_B = 36;
const MVD_X = 40;
const MVD_Y = 47;
const REF_IDX = 54;
const MB_QP_DELTA = 60;
const CHROMA_PRED_MODE = 64;
const PREV_INTRA_PRED_MODE = 68;
const REM_INTRA_PRED_MODE = 69;
const PATTERN_LUMA = 73;
const PATTERN_CHROMA = 77;
const TRANSFORM_SIZE = 399;

/** How many of the neighbours A and B have none of these flags. */
// @inline
function neighboursWithout(flags: i32): i32 {
  return i32((Current.left.flags & flags) === 0) + i32((Current.above.flags & flags) === 0);
}

// @inline
export function decodeSkipFlag(): bool {
  const first = Slice.type === B_SLICE ? MB_SKIP_B : MB_SKIP_P;
  return decodeDecisionInline(first + neighboursWithout(UNAVAILABLE | SKIPPED)) !== 0;
}

export function decodeMacroblockType(): i32 {
  if (Slice.type === P_SLICE) return decodeTypeInP();
  if (Slice.type === B_SLICE) return decodeTypeInB();
  if (!decodeDecision(MB_TYPE_I + neighboursWithout(UNAVAILABLE | INTRA_NXN))) return I_NXN;
  return decodeIntraType(MB_TYPE_I + 3, 1);
}

/** Table 9-36, after the first bin. `step` is 1 where the second bin of a pair has a context of its own. */
function decodeIntraType(context: i32, step: i32): i32 {
  if (decodeTerminate()) return I_PCM;
  let type = 1 + 12 * decodeDecision(context);
  if (decodeDecision(context + 1)) type += 4 + 4 * decodeDecision(context + 1 + step);
  type += 2 * decodeDecision(context + 2 + step);
  return type + decodeDecision(context + 2 + 2 * step);
}

function decodeIntraSuffix(context: i32): i32 {
  return decodeDecision(context) ? decodeIntraType(context + 1, 0) : I_NXN;
}

/** Table 9-37 */
function decodeTypeInP(): i32 {
  if (decodeDecision(MB_TYPE_P)) return FIRST_INTRA_IN_P + decodeIntraSuffix(MB_TYPE_P_SUFFIX);
  return decodeDecision(MB_TYPE_P + 1) ? 2 - decodeDecision(MB_TYPE_P + 3) : 3 * decodeDecision(MB_TYPE_P + 2);
}

/** Table 9-37 */
function decodeTypeInB(): i32 {
  if (!decodeDecision(MB_TYPE_B + neighboursWithout(UNAVAILABLE | DIRECT))) return 0;
  if (!decodeDecision(MB_TYPE_B + 3)) return 1 + decodeDecision(MB_TYPE_B + 5);
  let bins = decodeDecision(MB_TYPE_B + 4);
  for (let count = 0; count < 3; count++) bins = bins * 2 + decodeDecision(MB_TYPE_B + 5);
  if (bins < 0b1000) return 3 + bins;
  if (bins === 0b1101) return FIRST_INTRA_IN_B + decodeIntraSuffix(MB_TYPE_B_SUFFIX);
  if (bins === 0b1110) return 11;
  if (bins === 0b1111) return 22;
  return 12 + (bins - 0b1000) * 2 + decodeDecision(MB_TYPE_B + 5);
}

/** Table 9-38 */
export function decodeSubMacroblockType(): i32 {
  if (Slice.type === P_SLICE) {
    if (decodeDecision(SUB_MB_TYPE_P)) return 0;
    return decodeDecision(SUB_MB_TYPE_P + 1) ? 3 - decodeDecision(SUB_MB_TYPE_P + 2) : 1;
  }
  if (!decodeDecision(SUB_MB_TYPE_B)) return 0;
  if (!decodeDecision(SUB_MB_TYPE_B + 1)) return 1 + decodeDecision(SUB_MB_TYPE_B + 3);
  let type = 3;
  if (decodeDecision(SUB_MB_TYPE_B + 2)) {
    if (decodeDecision(SUB_MB_TYPE_B + 3)) return 11 + decodeDecision(SUB_MB_TYPE_B + 3);
    type = 7;
  }
  type += 2 * decodeDecision(SUB_MB_TYPE_B + 3);
  return type + decodeDecision(SUB_MB_TYPE_B + 3);
}

export function decodeTransformSizeFlag(): i32 {
  return decodeDecision(TRANSFORM_SIZE + 2 - neighboursWithout(TRANSFORM_8X8));
}

/** rem_intra_pred_mode, or -1 where the predicted mode holds. */
export function decodeRemainingMode(): i32 {
  if (decodeDecision(PREV_INTRA_PRED_MODE)) return -1;
  let mode = 0;
  for (let bit = 0; bit < 3; bit++) mode |= decodeDecisionInline(REM_INTRA_PRED_MODE) << bit;
  return mode;
}

/** 9.3.3.1.1.8 */
export function decodeChromaMode(): i32 {
  const increment = i32(Current.left.chromaMode !== 0) + i32(Current.above.chromaMode !== 0);
  if (!decodeDecision(CHROMA_PRED_MODE + increment)) return 0;
  return decodeDecision(CHROMA_PRED_MODE + 3) ? 2 + decodeDecision(CHROMA_PRED_MODE + 3) : 1;
}

/** 9.3.3.1.1.6 */
export function decodeReferenceIndex(list: i32, quadrant: i32): i32 {
  const bit = list * 4 + quadrant;
  const a = i32((quadrant & 1 ? Current.macroblock : Current.left).laterReferences) >> (bit ^ 1);
  const b = i32((quadrant & 2 ? Current.macroblock : Current.above).laterReferences) >> (bit ^ 2);
  let context = REF_IDX + (a & 1) + 2 * (b & 1);
  let index = 0;
  while (decodeDecisionInline(context)) {
    context = REF_IDX + min(4 + index++, 5);
    rejectUnless(index < 32);
  }
  return index;
}

/** 9.3.3.1.1.7: both parts of mvd_lX, for the partition that starts at `block`. */
export function decodeVectorDifference(list: i32, block: i32): i32 {
  const a = vectorAt(
    (block & 3 ? Current.macroblock : Current.left).differences,
    list,
    (block & 12) | ((block - 1) & 3),
  );
  const b = vectorAt((block & 12 ? Current.macroblock : Current.above).differences, list, (block - 4) & 15);
  const x = decodeDifferencePart(MVD_X, (a + b) & 0xffff);
  return makeVector(x, decodeDifferencePart(MVD_Y, (a + b) >> 16));
}

function decodeDifferencePart(first: i32, neighbouringSizes: i32): i32 {
  if (!decodeDecisionInline(first + i32(neighbouringSizes > 2) + i32(neighbouringSizes > 32))) return 0;
  let size = 1;
  while (size < 9 && decodeDecisionInline(first + min(size + 2, 6))) size++;
  if (size === 9) size += decodeSuffix(3);
  return withSign(size);
}

/** 9.3.3.1.1.4 */
export function decodeCodedBlockPattern(): i32 {
  const left = i32(Current.left.codedBlockPattern);
  const above = i32(Current.above.codedBlockPattern);
  let luma = 0;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const a = select(luma, left, quadrant & 1) >> (quadrant ^ 1);
    const b = select(luma, above, quadrant & 2) >> (quadrant ^ 2);
    luma |= decodeDecisionInline(PATTERN_LUMA + (~a & 1) + 2 * (~b & 1)) << quadrant;
  }
  if (!decodeDecision(PATTERN_CHROMA + i32(left >= CHROMA_DC_CODED) + 2 * i32(above >= CHROMA_DC_CODED))) return luma;
  const acContext = PATTERN_CHROMA + 4 + i32(left >= CHROMA_AC_CODED) + 2 * i32(above >= CHROMA_AC_CODED);
  return luma + CHROMA_DC_CODED + CHROMA_DC_CODED * decodeDecision(acContext);
}

/** 9.3.3.1.1.5 and Table 9-3 */
export function decodeQpDelta(previousDelta: i32): i32 {
  let context = MB_QP_DELTA + i32(previousDelta !== 0);
  let code = 0;
  while (decodeDecisionInline(context)) {
    context = MB_QP_DELTA + min(2 + code++, 3);
    rejectUnless(code <= 52);
  }
  return code & 1 ? (code + 1) >> 1 : -(code >> 1);
}
