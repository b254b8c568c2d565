// 7.3.2.3 and D.1.8: the one SEI message that decoding needs.
import { removeEmulationPrevention } from '../../../src/media/codec-config/nal-syntax.js';
import { isDamage } from '../refusals.js';
import { SyntaxReader } from './syntax-reader.js';

const RECOVERY_POINT = 6;

function readByteSum(reader: SyntaxReader): number {
  for (let sum = 0; ; sum += 255) {
    const byte = reader.bits(8);
    if (byte < 255) return sum + byte;
  }
}

/** recovery_frame_cnt, if the SEI unit says that decoding can start here. */
export function readRecoveryFrameCount(unit: Uint8Array): number | undefined {
  const reader = new SyntaxReader(removeEmulationPrevention(unit.subarray(1)), 'an SEI message');
  try {
    while (reader.hasMoreData) {
      const [type, sizeBytes] = [readByteSum(reader), readByteSum(reader)];
      if (type === RECOVERY_POINT) return reader.unsigned(2 ** 16 - 1);
      reader.skip(sizeBytes * 8);
    }
  } catch (error) {
    // A broken message harms no picture.
    if (!isDamage(error)) throw error;
  }
  return undefined;
}
