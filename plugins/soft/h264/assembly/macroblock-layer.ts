// 7.3.5: reading the current macroblock, and constructing its samples.
import { byteAt } from './arithmetic';
import { readBits, readSigned, readUnsigned, rejectUnless } from './bitstream';
import { decodeCodedBlockPattern, decodeMacroblockType, decodeQpDelta, decodeTransformSizeFlag } from './cabac-syntax';
import { INTER_PATTERNS, INTRA_PATTERNS } from './cavlc-tables';
import { addChroma, addInterLuma, addIntra16x16Luma, constructIntraNxN } from './construction';
import { deriveDirectMotion } from './direct-prediction';
import { predictInter } from './inter-prediction';
import { readInterMotion } from './inter-syntax';
import { readChromaMode, readIntraModes, readPcmSamples } from './intra-syntax';
import { predictIntra16x16, predictIntraChroma } from './intra-whole';
import {
  CHROMA_AC_CODED,
  CHROMA_DC_CODED,
  Current,
  DIRECT,
  fillCounts,
  INTRA,
  INTRA_16X16,
  INTRA_NXN,
  LUMA_CODED,
  SKIPPED,
  TRANSFORM_8X8,
} from './macroblock';
import { FIRST_INTRA_IN_B, FIRST_INTRA_IN_P, I_NXN, I_PCM } from './macroblock-types';
import { clearMotion, NO_REFERENCE } from './motion';
import { readResidual } from './residual';
import { QP_COUNT, qpOfPlane, qpsFor } from './scaling';
import { B_SLICE, P_SLICE, Slice } from './slice';
import { deriveSkipMotion } from './vector-prediction';

const EVERYTHING_CODED = CHROMA_AC_CODED | LUMA_CODED;

/** Those of the macroblock before, as in `Macroblock.qps`. */
let qps: i32 = 0;
let previousQpDelta: i32 = 0;

export function startQp(sliceQp: i32): void {
  qps = qpsFor(sliceQp);
  previousQpDelta = 0;
}

// @inline
function keepQp(): void {
  previousQpDelta = 0;
  Current.macroblock.qps = qps;
}

function readQpAndResidual(): void {
  const delta = Slice.isCabac ? decodeQpDelta(previousQpDelta) : readSigned();
  if (delta !== 0) {
    rejectUnless(delta >= -26 && delta <= 26);
    qps = qpsFor((qpOfPlane(qps, 0) + delta + QP_COUNT) % QP_COUNT);
  }
  previousQpDelta = delta;
  Current.macroblock.qps = qps;
  readResidual();
}

function readCodedBlockPattern(patterns: usize): i32 {
  if (Slice.isCabac) return decodeCodedBlockPattern();
  const code = readUnsigned();
  rejectUnless(code <= EVERYTHING_CODED);
  return byteAt(patterns, code);
}

// @inline
function readTransformSize(): void {
  if (!Slice.allows8x8Transform) return;
  if (Slice.isCabac ? decodeTransformSizeFlag() : readBits(1)) Current.macroblock.flags |= TRANSFORM_8X8;
}

function decodePcm(): void {
  const macroblock = Current.macroblock;
  readPcmSamples();
  macroblock.codedBlockPattern = u8(EVERYTHING_CODED);
  fillCounts(macroblock, 16);
  // The filter takes its QP as 0 (8.7.2.2), but the next macroblock goes on from the one before.
  macroblock.qps = qpsFor(0);
  previousQpDelta = 0;
}

function decodeIntra(type: i32): void {
  const macroblock = Current.macroblock;
  rejectUnless(type <= I_PCM);
  macroblock.flags = INTRA;
  clearMotion(macroblock.motion, NO_REFERENCE);
  if (type === I_PCM) {
    decodePcm();
    return;
  }
  if (type === I_NXN) {
    macroblock.flags |= INTRA_NXN;
    readTransformSize();
    readIntraModes((macroblock.flags & TRANSFORM_8X8) !== 0);
    macroblock.chromaMode = u8(readChromaMode());
    macroblock.codedBlockPattern = u8(readCodedBlockPattern(INTRA_PATTERNS));
    if (macroblock.codedBlockPattern === 0) keepQp();
    else readQpAndResidual();
    constructIntraNxN();
  } else {
    // Table 7-11 counts through the prediction mode, then the chroma pattern, then the luma pattern.
    macroblock.flags |= INTRA_16X16;
    macroblock.chromaMode = u8(readChromaMode());
    macroblock.codedBlockPattern = u8((((type - 1) >> 2) % 3) * CHROMA_DC_CODED + (type > 12 ? LUMA_CODED : 0));
    readQpAndResidual();
    predictIntra16x16((type - 1) & 3);
    addIntra16x16Luma();
  }
  predictIntraChroma(macroblock.chromaMode);
  addChroma();
}

function decodeInter(type: i32): void {
  const hasNoSmallPartition = readInterMotion(type);
  predictInter();
  const pattern = readCodedBlockPattern(INTER_PATTERNS);
  Current.macroblock.codedBlockPattern = u8(pattern);
  if (pattern === 0) {
    keepQp();
    return;
  }
  if (pattern & LUMA_CODED && hasNoSmallPartition) readTransformSize();
  readQpAndResidual();
  addInterLuma();
  if (pattern >= CHROMA_DC_CODED) addChroma();
}

export function decodeMacroblock(): void {
  const type = Slice.isCabac ? decodeMacroblockType() : readUnsigned();
  const firstIntra = Slice.type === P_SLICE ? FIRST_INTRA_IN_P : Slice.type === B_SLICE ? FIRST_INTRA_IN_B : 0;
  if (type >= firstIntra) decodeIntra(type - firstIntra);
  else decodeInter(type);
}

export function decodeSkippedMacroblock(): void {
  keepQp();
  if (Slice.type === B_SLICE) {
    Current.macroblock.flags = SKIPPED | DIRECT;
    deriveDirectMotion();
  } else {
    Current.macroblock.flags = SKIPPED;
    deriveSkipMotion();
  }
  predictInter();
}
