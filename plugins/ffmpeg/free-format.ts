import { MAX_RESERVOIR_BYTES, parseMpegAudioHeader } from '../../src/media/codec-config/mpeg-audio.js';
import type { MediaFormat } from '../../src/media/media-format.js';
import { Mime } from '../../src/media/mime.js';

const HIGHEST_BIT_RATE_BITS = 0xe0;

/**
 * ffmpeg's MPEG audio decoders refuse a header that names no bit rate. This gives them the same coded sound in a form
 * that they take:
 * - Layers 1 and 2 get the highest bit rate in their header. That selects the allocation tables of free format, and
 *   the decoder does not mind that the packet is shorter.
 * - Layer 3 can be larger than any header allows, so it goes as RFC 5219's ADUs, each with its share of the reservoir.
 */
export class FreeFormatRepacker {
  private reservoir: Uint8Array = new Uint8Array(0);

  private constructor(
    /** Undefined for the usual one. */
    readonly decoder: string | undefined,
  ) {}

  /** Undefined where packets can go as they are. */
  static for(format: MediaFormat): FreeFormatRepacker | undefined {
    if (format.kind !== 'audio' || !format.isFreeFormat) return undefined;
    return new FreeFormatRepacker(format.mime === Mime.MP3 ? 'mp3adufloat' : undefined);
  }

  /** `isFirst` marks a packet that does not follow on from the last. */
  repack(packet: Uint8Array, isFirst: boolean): Uint8Array {
    if (isFirst) this.reservoir = new Uint8Array(0);
    const header = parseMpegAudioHeader(packet);
    if (!header) return packet;
    const { sideInfoOffset, sideInfoBytes, isMpeg1 } = header;
    const head = Uint8Array.from(packet.subarray(0, sideInfoOffset + sideInfoBytes));
    head[2]! |= HIGHEST_BIT_RATE_BITS;
    const payload = packet.subarray(head.length);
    if (header.layer !== 3) return Buffer.concat([head, payload]);

    const [high = 0, low = 0] = head.subarray(sideInfoOffset);
    const start = this.reservoir.length - (isMpeg1 ? (high << 1) | (low >> 7) : high);
    const mainData = Buffer.concat([this.reservoir, payload]);
    this.reservoir = mainData.subarray(-MAX_RESERVOIR_BYTES);
    // Just after a seek its data may start in a packet that was not seen. Empty side information decodes to silence.
    if (start < 0) head.fill(0, sideInfoOffset);
    return Buffer.concat([head, mainData.subarray(Math.max(0, start))]);
  }
}
