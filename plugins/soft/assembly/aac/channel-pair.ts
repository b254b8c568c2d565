import { Bits } from '../dsp/bits';
import { add, mul, sub } from '../dsp/vector';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { SHORT_LINES } from './bands';
import { BandType, ChannelStream, MAX_BANDS } from './channel-stream';

const enum Mask {
  NONE,
  BY_BAND,
  ALL,
  RESERVED,
}
const isMarked = allocate<bool>(MAX_BANDS);

/** Reads a channel_pair_element after its tag, and undoes its stereo coding (ISO 14496-3, 4.6.8). */
export function readChannelPair(left: ChannelStream, right: ChannelStream): void {
  const hasCommonWindow = Bits.flag();
  isMarked.clear(MAX_BANDS);
  if (hasCommonWindow) {
    const position = Bits.position;
    left.windows.read();
    Bits.position = position;
    right.windows.read();
    readMask(right.windows.groupCount * right.windows.bandCount);
  }
  left.read(hasCommonWindow);
  right.read(hasCommonWindow);
  undoStereo(left, right);
}

function readMask(bandCount: i32): void {
  const mask = Bits.read(2);
  if (mask === Mask.RESERVED) reject('a stereo mask is invalid');
  if (mask !== Mask.NONE)
    for (let band = 0; band < bandCount; band++) isMarked[band] = mask === Mask.ALL || Bits.flag();
}

function undoStereo(left: ChannelStream, right: ChannelStream): void {
  const windows = right.windows;
  const edges = windows.bands.edges;
  for (let group = 0, at = 0; group < windows.groupCount; group++) {
    for (let band = 0; band < windows.bandCount; band++, at++) {
      const leftType = left.types[at];
      const rightType = right.types[at];
      const marked = isMarked[at];
      // What the right channel is of the left, where it is a copy: by intensity, or because both have the same noise.
      let ratio: f32 = 0;
      if (rightType > BandType.NOISE) {
        ratio = (rightType === BandType.INTENSITY) === marked ? -right.gains[at] : right.gains[at];
      } else if (marked && leftType === BandType.NOISE && rightType === BandType.NOISE) {
        ratio = right.gains[at] / left.gains[at];
      } else if (!marked || leftType >= BandType.NOISE || rightType === BandType.NOISE) {
        continue;
      }
      for (let window = windows.groupEdges[group]; window < windows.groupEdges[group + 1]; window++) {
        const start = window * SHORT_LINES + edges[band];
        const end = window * SHORT_LINES + edges[band + 1];
        if (ratio !== 0) copyScaled(left.lines, right.lines, start, end, ratio);
        else undoMidSide(left.lines, right.lines, start, end);
      }
    }
  }
}

function copyScaled(left: Span<f32>, right: Span<f32>, start: i32, end: i32, ratio: f32): void {
  for (let line = start; line < end; line += 4) right.setVector(line, mul(left.vector(line), f32x4.splat(ratio)));
}

function undoMidSide(left: Span<f32>, right: Span<f32>, start: i32, end: i32): void {
  for (let line = start; line < end; line += 4) {
    const mid = left.vector(line);
    const side = right.vector(line);
    left.setVector(line, add(mid, side));
    right.setVector(line, sub(mid, side));
  }
}
