// Filling in the macroblocks that a damaged picture lacks. The standard leaves this to the decoder.
import { copyChroma } from './chroma-interpolation';
import { FILTER_OFF } from './deblocking';
import { Layout } from './frames';
import { copyLuma } from './luma-interpolation';
import { Current, enterMacroblock, INTRA, macroblockAt } from './macroblock';
import { clearMotion, NO_REFERENCE } from './motion';
import { Picture } from './slice';

/** Continues the row above downwards, fading to grey. */
function fadeFromAbove(samples: usize, size: i32): void {
  for (let x = 0; x < size; x++) {
    let level = Current.y === 0 ? 0 : i32(load<u8>(samples + x - Layout.stride)) - 128;
    for (let y = 0; y < size; y++) {
      level = (level * 63) / 64;
      store<u8>(samples + y * Layout.stride + x, 128 + level);
    }
  }
}

function conceal(standIn: usize): void {
  const macroblock = Current.macroblock;
  macroblock.flags = INTRA;
  macroblock.filtering = FILTER_OFF;
  clearMotion(macroblock.motion, NO_REFERENCE);
  if (standIn === 0) {
    fadeFromAbove(Current.luma, 16);
    fadeFromAbove(Current.chroma, 8);
    fadeFromAbove(Current.chroma + Layout.crStep, 8);
  } else {
    copyLuma(Current.luma, Current.luma - Picture.frame + standIn, 16, 16);
    copyChroma(Current.chroma, Current.chroma - Picture.frame + standIn, 8, 8);
  }
}

export function concealMissing(firstRow: i32, standIn: usize): i32 {
  let count = 0;
  for (let y = firstRow; y < Layout.heightMbs; y++) {
    for (let x = 0; x < Layout.widthMbs; x++) {
      if (macroblockAt(x, y).slice >= Picture.firstSlice) continue;
      enterMacroblock(x, y);
      conceal(standIn);
      count++;
    }
  }
  return count;
}
