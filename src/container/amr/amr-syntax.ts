import { AMR_NB_FRAME_BYTES, AMR_WB_FRAME_BYTES } from '../../media/codec-config/amr.js';
import { Mime } from '../../media/mime.js';
import type { FrameSyntax } from '../frames/frame-syntax.js';

const PACKETS_PER_SECOND = 50;
const PADDING_BITS = 0x83;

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
  ['#!AMR\n', amrSyntax(Mime.AMR_NB, 8000, AMR_NB_FRAME_BYTES)],
  ['#!AMR-WB\n', amrSyntax(Mime.AMR_WB, 16_000, AMR_WB_FRAME_BYTES)],
]);
