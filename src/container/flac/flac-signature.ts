import type { SourceReader } from '../../datasource/source-reader.js';
import { latin1 } from '../../foundation/byte-reader.js';
import { parseFlacFrameHeader, type FlacFrameHeader } from '../../media/codec-config/flac.js';
import { crc16 } from './frame-size.js';

export const FLAC_MARKER = 'fLaC';
const Id3 = { HEADER_BYTES: 10, FLAGS_OFFSET: 5, HAS_FOOTER: 0x10, MAX_TAGS: 16 } as const;

/** Where the stream starts, after any ID3v2 tags. */
export async function skipLeadingTags(reader: SourceReader): Promise<number> {
  let position = 0;
  for (let count = 0; count < Id3.MAX_TAGS; count++) {
    const header = await reader.read(position, Id3.HEADER_BYTES);
    if (header.length < Id3.HEADER_BYTES || latin1(header, 0, 3) !== 'ID3') break;
    const bodyBytes = header.subarray(Id3.FLAGS_OFFSET + 1).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
    position += bodyBytes + Id3.HEADER_BYTES * (header[Id3.FLAGS_OFFSET]! & Id3.HAS_FOOTER ? 2 : 1);
  }
  return position;
}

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
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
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
