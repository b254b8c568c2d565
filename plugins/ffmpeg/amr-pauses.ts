import { AMR_NB_FRAME_BYTES, AMR_WB_FRAME_BYTES } from '../../src/media/codec-config/amr.js';
import { Mime } from '../../src/media/mime.js';

/** `silence` is a frame that ffmpeg decodes to next to nothing: speech with every gain at its lowest, or no data. */
const BANDS = new Map<string, { frameBytes: readonly number[]; speechTypes: number; silence: Uint8Array }>([
  [Mime.AMR_NB, { frameBytes: AMR_NB_FRAME_BYTES, speechTypes: 8, silence: Buffer.from('04'.padEnd(26, '0'), 'hex') }],
  [Mime.AMR_WB, { frameBytes: AMR_WB_FRAME_BYTES, speechTypes: 9, silence: Uint8Array.of(0x7c) }],
]);

/**
 * Phones code a pause in speech as comfort noise and empty frames. ffmpeg's AMR decoders take those for damage and give
 * nothing, which would cut the pause out, so each becomes a silent frame. Other types of packet pass unchanged.
 */
export function fillAmrPauses(mime: string, packet: Uint8Array): Uint8Array {
  const band = BANDS.get(mime);
  if (!band) return packet;
  const frames: Uint8Array[] = [];
  for (let offset = 0; offset < packet.length;) {
    const type = (packet[offset]! >> 3) & 15;
    const sizeBytes = band.frameBytes[type]!;
    if (sizeBytes === 0) return packet;
    frames.push(type < band.speechTypes ? packet.subarray(offset, offset + sizeBytes) : band.silence);
    offset += sizeBytes;
  }
  return Buffer.concat(frames);
}
