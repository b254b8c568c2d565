import { damaged } from '../audio-codec.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { SHORT_LINES, type RateBands } from './bands.js';
import { BandType, MAX_BANDS, type ChannelStream } from './channel-stream.js';
import type { Noise } from './noise.js';
import type { WindowInfo } from './window-info.js';

const Mask = { NONE: 0, BY_BAND: 1, ALL: 2, RESERVED: 3 } as const;
const isMarked = new Uint8Array(MAX_BANDS);

/**
 * Reads a channel_pair_element after its tag, and undoes its stereo coding (ISO 14496-3, 4.6.8). `common` takes the
 * windows if the two share them.
 */
export function readChannelPair(
  bits: PacketBits,
  bands: RateBands,
  noise: Noise,
  left: ChannelStream,
  right: ChannelStream,
  common: WindowInfo,
): void {
  const shared = bits.flag() ? common : undefined;
  shared?.read(bits, bands);
  const mask = shared ? bits.read(2) : Mask.NONE;
  if (mask === Mask.RESERVED) throw damaged('a stereo mask is invalid');
  isMarked.fill(Number(mask === Mask.ALL));
  if (mask === Mask.BY_BAND) {
    for (let band = 0; band < common.groupCount * common.bandCount; band++) isMarked[band] = bits.read(1);
  }
  left.read(bits, bands, noise, shared);
  right.read(bits, bands, noise, shared);
  undoStereo(left, right);
}

function undoStereo(leftStream: ChannelStream, rightStream: ChannelStream): void {
  const { groupCount, groupEdges, bandCount, bands } = rightStream.windows;
  const left = leftStream.lines;
  const right = rightStream.lines;
  for (let group = 0, at = 0; group < groupCount; group++) {
    for (let band = 0; band < bandCount; band++, at++) {
      const leftType = leftStream.types[at]!;
      const rightType = rightStream.types[at]!;
      const marked = isMarked[at] === 1;
      // What the right channel is of the left, where it is a copy: by intensity, or because both have the same noise.
      let ratio = 0;
      if (rightType > BandType.NOISE) {
        ratio = (rightType === BandType.INTENSITY) === marked ? -rightStream.gains[at]! : rightStream.gains[at]!;
      } else if (marked && leftType === BandType.NOISE && rightType === BandType.NOISE) {
        ratio = rightStream.gains[at]! / leftStream.gains[at]!;
      } else if (!marked || leftType >= BandType.NOISE || rightType === BandType.NOISE) {
        continue;
      }
      for (let window = groupEdges[group]!; window < groupEdges[group + 1]!; window++) {
        const start = window * SHORT_LINES + bands.edges[band]!;
        const end = window * SHORT_LINES + bands.edges[band + 1]!;
        if (ratio !== 0) {
          for (let line = start; line < end; line++) right[line] = left[line]! * ratio;
          continue;
        }
        for (let line = start; line < end; line++) {
          const mid = left[line]!;
          const side = right[line]!;
          left[line] = mid + side;
          right[line] = mid - side;
        }
      }
    }
  }
}
