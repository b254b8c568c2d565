// 8.4.2: predicting the samples of the current macroblock from its motion record.
import { interpolateChroma } from './chroma-interpolation';
import { Layout, reserve } from './frames';
import { interpolateLuma } from './luma-interpolation';
import { Current, SPLIT_COLUMNS, SPLIT_QUADRANTS, SPLIT_ROWS } from './macroblock';
import { firstBlockOf, moveAlike, quadrantOf, referenceIndexAt, vectorAt } from './motion';
import { EXPLICIT_WEIGHTS, IMPLICIT_WEIGHTS, referenceAt, Slice } from './slice';
import { average, weighExplicitly, weighImplicitly, weighOne } from './weighting';

/** Holds the prediction from list 1, while that from list 0 is in the picture. */
let secondLuma: usize = 0;
let secondChroma: usize = 0;

export function reserveSecondPrediction(): void {
  secondLuma = reserve(24 * Layout.stride);
  secondChroma = secondLuma + 16 * Layout.stride;
}

/** 8.4.2.2 */
function interpolate(luma: usize, chroma: usize, list: i32, index: i32, block: i32, width: i32, height: i32): void {
  const frame = referenceAt(list, index).frame;
  const vector = vectorAt(Current.macroblock.motion, list, block);
  const x = Current.x * 16 + (block & 3) * 4;
  const y = Current.y * 16 + (block & 12);
  interpolateChroma(chroma, frame, x >> 1, y >> 1, vector, width >> 1, height >> 1);
  interpolateLuma(luma, frame, x, y, vector, width, height);
}

// @inline
function combine(target: usize, second: usize, width: i32, height: i32, index0: i32, index1: i32, plane: i32): void {
  if (Slice.weighting === IMPLICIT_WEIGHTS) weighImplicitly(target, second, width, height, index0, index1);
  else if (Slice.weighting === EXPLICIT_WEIGHTS) weighExplicitly(target, second, width, height, index0, index1, plane);
  else average(target, second, width, height);
}

/** The partition that starts at `block`. Its size is in luma samples. */
function predictPartition(block: i32, width: i32, height: i32): void {
  const motion = Current.macroblock.motion;
  const offset = (block >> 2) * Layout.stride + (block & 3);
  const luma = Current.luma + offset * 4;
  const cb = Current.chroma + offset * 2;
  const index0 = referenceIndexAt(motion, 0, quadrantOf(block));
  const index1 = referenceIndexAt(motion, 1, quadrantOf(block));
  const list = i32(index0 < 0);
  const index = select(index1, index0, list);
  interpolate(luma, cb, list, index, block, width, height);
  if ((index0 | index1) >= 0) {
    interpolate(secondLuma, secondChroma, 1, index1, block, width, height);
    combine(luma, secondLuma, width, height, index0, index1, 0);
    combine(cb, secondChroma, width >> 1, height >> 1, index0, index1, 1);
    combine(cb + Layout.crStep, secondChroma + Layout.crStep, width >> 1, height >> 1, index0, index1, 2);
  } else if (referenceAt(list, index).isWeighted) {
    weighOne(luma, width, height, referenceAt(list, index), 0);
    weighOne(cb, width >> 1, height >> 1, referenceAt(list, index), 1);
    weighOne(cb + Layout.crStep, width >> 1, height >> 1, referenceAt(list, index), 2);
  }
}

function predictSplitQuadrant(first: i32): void {
  const motion = Current.macroblock.motion;
  const width = moveAlike(motion, first, first + 1) && moveAlike(motion, first + 4, first + 5) ? 8 : 4;
  const height = moveAlike(motion, first, first + 4) && moveAlike(motion, first + 1, first + 5) ? 8 : 4;
  for (let y = 0; y < 8; y += height) {
    for (let x = 0; x < 8; x += width) predictPartition(first + y + (x >> 2), width, height);
  }
}

export function predictInter(): void {
  const flags = Current.macroblock.flags;
  if (flags & SPLIT_QUADRANTS) {
    for (let quadrant = 0; quadrant < 4; quadrant++) predictSplitQuadrant(firstBlockOf(quadrant));
    return;
  }
  const width = flags & SPLIT_COLUMNS ? 8 : 16;
  const height = flags & SPLIT_ROWS ? 8 : 16;
  for (let y = 0; y < 16; y += height) {
    for (let x = 0; x < 16; x += width) predictPartition(y + (x >> 2), width, height);
  }
}
