// Filling in the macroblocks that a damaged picture lacks. The standard leaves this to the decoder.
import { copyChroma } from './chroma-interpolation';
import { FILTER_OFF } from './deblocking';
import { Layout } from './frames';
import { copyLuma } from './luma-interpolation';
import { Current, enterMacroblock, INTRA, Macroblock, macroblockAt } from './macroblock';
import { clearMotion, NO_REFERENCE } from './motion';
import { Picture } from './slice';

/** Damage shows only some way after it begins, so this many macroblocks before it are not trusted either. */
const SUSPECT_MACROBLOCKS = 64;

/** Continues the row above downwards. */
function extendFromAbove(samples: usize, size: i32): void {
  for (let x = 0; x < size; x += 8) {
    const row = Current.y === 0 ? i8x16.splat(-128) : v128.load64_zero(samples + x - Layout.stride);
    for (let y = 0; y < size; y++) v128.store64_lane(samples + y * Layout.stride + x, row, 0);
  }
}

// @inline
function macroblockOf(address: i32): Macroblock {
  return macroblockAt(address % Layout.widthMbs, address / Layout.widthMbs);
}

export function isMissing(address: i32): bool {
  return macroblockOf(address).slice < Picture.firstSlice;
}

/** Makes the last macroblocks of a slice count as missing. `end` is the address after them. */
export function distrust(slice: i32, end: i32): void {
  for (let address = max(0, end - SUSPECT_MACROBLOCKS); address < end; address++) {
    if (macroblockOf(address).slice === slice) macroblockOf(address).slice = 0;
  }
}

function conceal(standIn: usize): void {
  const macroblock = Current.macroblock;
  macroblock.flags = INTRA;
  macroblock.filtering = FILTER_OFF;
  clearMotion(macroblock.motion, NO_REFERENCE);
  if (standIn === 0) {
    extendFromAbove(Current.luma, 16);
    extendFromAbove(Current.chroma, 8);
    extendFromAbove(Current.chroma + Layout.crStep, 8);
  } else {
    copyLuma(Current.luma, Current.luma - Picture.frame + standIn, 16, 16);
    copyChroma(Current.chroma, Current.chroma - Picture.frame + standIn, 8, 8);
  }
}

/** True if any macroblock was missing. */
export function concealMissing(standIn: usize): bool {
  let wasMissing = false;
  for (let address = 0; address < Layout.widthMbs * Layout.heightMbs; address++) {
    if (!isMissing(address)) continue;
    enterMacroblock(address % Layout.widthMbs, address / Layout.widthMbs);
    conceal(standIn);
    wasMissing = true;
  }
  return wasMissing;
}
