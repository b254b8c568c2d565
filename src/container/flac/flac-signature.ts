import { asBuffer } from '../../foundation/byte-reader.js';
import { crc16 } from '../../media/codec-config/flac-crc.js';
import { parseFlacFrameHeader, type FlacFrameHeader } from '../../media/codec-config/flac.js';

/** Whether `next` is the header that the frame after `header` would have. */
export function follows(header: FlacFrameHeader, next: FlacFrameHeader): boolean {
  // Encoders older than the flag for variable blocks count audio frames without setting it.
  const step = next.number - header.number;
  return (
    (step === header.blockFrames || (step === 1 && !header.isVariable)) &&
    next.isVariable === header.isVariable &&
    next.sampleRate === header.sampleRate &&
    next.channelCount === header.channelCount &&
    next.bitsPerSample === header.bitsPerSample
  );
}

/** The first frame header in `data` that starts at `from` or later. */
export function findFrameHeader(
  data: Uint8Array,
  from: number,
): { offset: number; header: FlacFrameHeader } | undefined {
  const bytes = asBuffer(data);
  for (let offset = bytes.indexOf(0xff, from); offset >= 0; offset = bytes.indexOf(0xff, offset + 1)) {
    const header = parseFlacFrameHeader(data, offset);
    if (header) return { offset, header };
  }
  return undefined;
}

/** Whether a whole frame is followed at once by the next, as in a stream that was joined mid-way. */
export function hasAdjoiningFrames(data: Uint8Array): boolean {
  for (let frame = findFrameHeader(data, 0); frame;) {
    const next = findFrameHeader(data, frame.offset + frame.header.sizeBytes);
    if (next && follows(frame.header, next.header) && crc16(data.subarray(frame.offset, next.offset)) === 0)
      return true;
    frame = next;
  }
  return false;
}
