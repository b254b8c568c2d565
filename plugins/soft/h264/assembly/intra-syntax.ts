// 7.3.5.1 for intra macroblocks: reading their prediction modes (8.3.1.1, 8.3.2.1), or their samples (8.3.5).
import { byteAt } from './arithmetic';
import { alignToByte, Bits, readBits, readUnsigned, rejectUnless } from './bitstream';
import { enginePosition, startEngine } from './cabac-engine';
import { decodeChromaMode, decodeRemainingMode } from './cabac-syntax';
import { Layout } from './frames';
import { DC } from './intra-nxn';
import { Current, INTRA_NXN, Macroblock, modesOf, servesIntra, swapBlockOrder } from './macroblock';
import { Slice } from './slice';

// A bit for each mode. One that uses a side which is not available is often the first sign of damage.
const MODES_USING_LEFT = 0b101110010;
const MODES_USING_ABOVE = 0b011111001;

/** -1 where the neighbour is not available, which makes the predicted mode DC. */
// @inline
function modeIn(neighbour: Macroblock, block: i32): i32 {
  if (!servesIntra(neighbour)) return -1;
  return neighbour.flags & INTRA_NXN ? byteAt(modesOf(neighbour), block) : DC;
}

export function readIntraModes(is8x8: bool): void {
  const modes = modesOf(Current.macroblock);
  for (let index = 0; index < 16; index += is8x8 ? 4 : 1) {
    const block = swapBlockOrder(index);
    const a = block & 3 ? byteAt(modes, block - 1) : modeIn(Current.left, block + 3);
    const b = block & 12 ? byteAt(modes, block - 4) : modeIn(Current.above, block + 12);
    const predicted = min(a, b) < 0 ? DC : min(a, b);
    const remaining = Slice.isCabac ? decodeRemainingMode() : readBits(1) ? -1 : readBits(3);
    const mode = remaining < 0 ? predicted : remaining + i32(remaining >= predicted);
    rejectUnless(!(a < 0 && (MODES_USING_LEFT >> mode) & 1) && !(b < 0 && (MODES_USING_ABOVE >> mode) & 1));
    if (is8x8) {
      store<u16>(modes + block, mode * 0x0101);
      store<u16>(modes + block + 4, mode * 0x0101);
    } else {
      store<u8>(modes + block, mode);
    }
  }
}

export function readChromaMode(): i32 {
  const mode = Slice.isCabac ? decodeChromaMode() : readUnsigned();
  rejectUnless(mode < 4);
  return mode;
}

function readSquare(samples: usize, size: i32): void {
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) store<u8>(samples + y * Layout.stride + x, readBits(8));
  }
}

export function readPcmSamples(): void {
  if (Slice.isCabac) Bits.position = enginePosition();
  alignToByte();
  readSquare(Current.luma, 16);
  readSquare(Current.chroma, 8);
  readSquare(Current.chroma + Layout.crStep, 8);
  if (Slice.isCabac) startEngine();
}
