import { crc16, FLAC_FRAME_CRC_BYTES } from '../../../src/media/codec-config/flac-crc.js';
import {
  parseFlacFrameHeader,
  parseFlacStreamInfo,
  type FlacFrameHeader,
} from '../../../src/media/codec-config/flac.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import type { AudioCodec, AudioCodecFactory, Packet } from '../audio-codec.js';
import { CodecModule } from '../codec-module.js';
import type { PcmOutput } from '../pcm-output.js';
import { damaged } from '../refusals.js';

/** The exports of `assembly/flac/`. */
interface FlacCalls {
  /** Leaves the bit reader at the frame's CRC, and each channel's integers in the module. */
  flacReadSubframes(channelCount: number, assignment: number, frameCount: number, sampleBits: number): void;
  /** Turns them into floats, and puts those out. */
  flacEmit(channelCount: number, frameCount: number, sampleBits: number): void;
}

/** The speakers for each count of channels, where no tag names them (RFC 9639, 9.1.3). */
const CHANNEL_MASKS: Readonly<Record<number, number>> = { 3: 0x7, 4: 0x33, 5: 0x607, 6: 0x60f, 7: 0x70f, 8: 0x63f };

/** Each frame states its own format, and may defer its rate and depth to STREAMINFO. */
class FlacCodec implements AudioCodec {
  private readonly module = new CodecModule<FlacCalls>();
  private readonly statedRate: number;
  private readonly statedBits: number;
  /** These two of the last frame whose header could be read. */
  private format: PcmFormat;
  private header: FlacFrameHeader | undefined;

  constructor(private readonly track: AudioFormat) {
    const streamInfo = track.codecConfig && parseFlacStreamInfo(track.codecConfig);
    this.statedRate = streamInfo?.sampleRate ?? track.sampleRate;
    this.statedBits = streamInfo?.bitsPerSample ?? 0;
    this.format = this.formatOf(this.statedRate, track.channelCount);
  }

  decode(packet: Packet, output: PcmOutput): void {
    const header = parseFlacFrameHeader(packet.data, 0, this.header);
    const bitsPerSample = header?.bitsPerSample || this.statedBits;
    if (!header || bitsPerSample === 0) throw damaged('a FLAC frame has no valid header');
    const { blockFrames, channelCount } = header;
    const sampleRate = header.sampleRate || this.statedRate;
    if (sampleRate !== this.format.sampleRate || channelCount !== this.format.channelCount) {
      this.format = this.formatOf(sampleRate, channelCount);
    }
    this.header = header;
    this.readSubframes(packet, header, bitsPerSample);
    this.module.calls.flacEmit(channelCount, blockFrames, bitsPerSample);
    output.lend(this.format, this.module.samples(blockFrames * channelCount));
  }

  conceal(output: PcmOutput): void {
    output.reserve(this.format, this.header?.blockFrames ?? 0).fill(0);
  }

  private readSubframes(frame: Packet, header: FlacFrameHeader, bitsPerSample: number): void {
    const { calls } = this.module;
    this.module.readPacket(frame);
    calls.skipBits(8 * header.sizeBytes);
    calls.flacReadSubframes(header.channelCount, header.assignment, header.blockFrames, bitsPerSample);
    const end = frame.sizeBytes - calls.remainingBits() / 8 + FLAC_FRAME_CRC_BYTES;
    if (end > frame.sizeBytes || crc16(frame.data, 0, end) !== 0) throw damaged('a FLAC frame fails its CRC');
  }

  private formatOf(sampleRate: number, channelCount: number): PcmFormat {
    const taggedMask = channelCount === this.track.channelCount ? this.track.channelMask : undefined;
    return { kind: 'pcm', sampleRate, channelCount, channelMask: taggedMask ?? CHANNEL_MASKS[channelCount] };
  }
}

export const flacCodec: AudioCodecFactory = (format) => new FlacCodec(format);
