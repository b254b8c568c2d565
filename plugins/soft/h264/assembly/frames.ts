// Where frames lie in memory.
//
// A frame is known by the address of its first luma sample. Each plane has a margin that repeats its edge, for the
// reference samples outside the picture (8.4.2.2). Cb and Cr lie side by side below the luma, so one stride serves all.
import { clip3 } from './arithmetic';
import { rejectUnless } from './bitstream';

const MARGIN = 32;
const PAGE_BYTES = 65536;

export class Layout {
  static widthMbs: i32 = 0;
  static heightMbs: i32 = 0;
  static stride: i32 = 0;
  /** From a frame's address to its first Cb sample, and to its motion records. */
  static cbOffset: i32 = 0;
  static motionOffset: i32 = 0;
  /** From a Cb sample to the Cr sample of the same place. */
  static crStep: i32 = 0;
}

/** Zeroed memory, which lasts as long as the instance. */
export function reserve(bytes: i32): usize {
  const firstPage = memory.grow((bytes + PAGE_BYTES - 1) / PAGE_BYTES);
  rejectUnless(firstPage >= 0);
  return usize(firstPage) * PAGE_BYTES;
}

export function layOutFrames(widthMbs: i32, heightMbs: i32): void {
  const paddedWidth = widthMbs * 16 + 2 * MARGIN;
  // With a stride of a high power of two, the rows of a block would compete for the same cache lines.
  const stride = paddedWidth % 512 === 0 ? paddedWidth + 64 : paddedWidth;
  Layout.widthMbs = widthMbs;
  Layout.heightMbs = heightMbs;
  Layout.stride = stride;
  Layout.cbOffset = (heightMbs * 16 + MARGIN + MARGIN / 2) * stride - MARGIN / 2;
  Layout.crStep = paddedWidth / 2;
  Layout.motionOffset = (heightMbs * 24 + 2 * MARGIN) * stride;
}

/** The margin that comes before a frame's address. */
// @inline
function leadBytes(): i32 {
  return MARGIN * Layout.stride + MARGIN;
}

/** A new frame, with `motionBytes` behind it. */
export function reserveFrame(motionBytes: i32): usize {
  const lead = leadBytes();
  return reserve(lead + Layout.motionOffset + motionBytes) + lead;
}

export function paintGrey(frame: usize): void {
  const lead = leadBytes();
  memory.fill(frame - lead, 128, lead + Layout.motionOffset);
}

/**
 * Keeps the column or row of a predicted block near its plane. One that is further out reads the same samples
 * as one in the margin. `scale` is 2 for luma and 1 for chroma.
 */
// @inline
export function clipToMargin(place: i32, sizeMbs: i32, scale: i32): i32 {
  return clip3(-12 * scale, sizeMbs * (8 * scale) + 2 * scale, place);
}

export function fillMargins(frame: usize): void {
  const width = Layout.widthMbs * 16;
  const height = Layout.heightMbs * 16;
  fillPlaneMargins(frame, width, height, MARGIN);
  fillPlaneMargins(frame + Layout.cbOffset, width / 2, height / 2, MARGIN / 2);
  fillPlaneMargins(frame + Layout.cbOffset + Layout.crStep, width / 2, height / 2, MARGIN / 2);
}

function fillPlaneMargins(plane: usize, width: i32, height: i32, margin: i32): void {
  const stride = Layout.stride;
  const lastRow = plane + (height - 1) * stride;
  for (let row = plane; row <= lastRow; row += stride) {
    const first = v128.load8_splat(row);
    const last = v128.load8_splat(row + width - 1);
    for (let x = 0; x < margin; x += 16) {
      v128.store(row - margin + x, first);
      v128.store(row + width + x, last);
    }
  }
  for (let y = 1; y <= margin; y++) {
    memory.copy(plane - margin - y * stride, plane - margin, width + 2 * margin);
    memory.copy(lastRow - margin + y * stride, lastRow - margin, width + 2 * margin);
  }
}
