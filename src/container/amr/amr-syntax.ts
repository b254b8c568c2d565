import { Mime } from '../../media/mime.js';
import type { FrameSyntax } from '../frames/frame-syntax.js';

const PACKETS_PER_SECOND = 50;
const PADDING_BITS = 0x83;

/** RFC 4867, section 5. `sizes` go by frame type and include the header; 0 marks a type that is not used. */
function amrSyntax(mime: string, sampleRate: number, sizes: readonly number[]): FrameSyntax {
  const frames = sampleRate / PACKETS_PER_SECOND;
  const headers = sizes.map((sizeBytes) => (sizeBytes ? { sizeBytes, frames, sampleRate, formatKey: 0 } : undefined));
  return {
    name: 'AMR',
    headerBytes: 1,
    // One byte in ten passes for a header.
    convincingPackets: 16,
    parse: (data, offset) => (data[offset]! & PADDING_BITS ? undefined : headers[data[offset]! >> 3]),
    describe: () => ({ kind: 'audio', mime, sampleRate, channelCount: 1 }),
  };
}

/** By the line that a file starts with. */
export const AMR_SYNTAXES: ReadonlyMap<string, FrameSyntax> = new Map([
  ['#!AMR\n', amrSyntax(Mime.AMR_NB, 8000, [13, 14, 16, 18, 20, 21, 27, 32, 6, 7, 6, 6, 0, 0, 0, 1])],
  ['#!AMR-WB\n', amrSyntax(Mime.AMR_WB, 16_000, [18, 24, 33, 37, 41, 47, 51, 59, 61, 6, 0, 0, 0, 0, 1, 1])],
]);
