import type { AudioCodec, AudioCodecFactory, Packet } from '../audio-codec.js';
import { CodecModule } from '../codec-module.js';
import type { PcmOutput } from '../pcm-output.js';
import { damaged } from '../refusals.js';
import { frameHeaderAt, type FrameHeader } from './frame-header.js';

/** The exports of `assembly/mpeg-audio/`. */
interface MpegAudioCalls {
  mpegOpen(): void;
  /** The fields of a FrameHeader, for the next frame. */
  mpegSetHeader(
    layer: number,
    isMpeg1: boolean,
    sampleRate: number,
    channelCount: number,
    modeExtension: number,
    frames: number,
    sizeBytes: number,
    sideInfoOffset: number,
    sideInfoBytes: number,
  ): void;
  /** These two leave subband samples: of a frame in the packet, or in which the last frame dies away. */
  mpegReadFrame(offset: number, sizeBytes: number): void;
  mpegFadeOut(): void;
  /** Puts them out at `firstFrame`. */
  mpegSynthesize(channelCount: number, firstFrame: number, frameCount: number): void;
  mpegFlush(): void;
}

/** More than any container packs together. It bounds what a packet of tiny frames can decode to. */
const MAX_PACKET_FRAMES = 1 << 20;

/** MPEG-1, 2 and 2.5 audio. Each frame's header says which layer it is, whatever the container has said. */
class MpegAudioCodec implements AudioCodec {
  private readonly module = new CodecModule<MpegAudioCalls>();
  /** Of the last frame that was decoded. */
  private header: FrameHeader | undefined;

  constructor() {
    this.module.calls.mpegOpen();
  }

  decode(packet: Packet, output: PcmOutput): void {
    let offset = 0;
    // Some muxers pad the start of a packet.
    while (offset < packet.sizeBytes && packet.data[offset] === 0) offset++;
    const first = frameHeaderAt(packet, offset);
    if (!first) throw damaged('a frame has no header');
    this.module.putPacket(packet);
    let header: FrameHeader | undefined = first;
    let frames = 0;
    while (header?.sampleRate === first.sampleRate && header.channelCount === first.channelCount) {
      if (frames >= MAX_PACKET_FRAMES) throw damaged('a packet holds too many frames');
      const sizeBytes = Math.min(header.isFreeFormat ? Infinity : header.sizeBytes, packet.sizeBytes - offset);
      this.readFrame(header, offset, sizeBytes);
      this.module.calls.mpegSynthesize(header.channelCount, frames, header.frames);
      this.header = header;
      frames += header.frames;
      offset += sizeBytes;
      header = frameHeaderAt(packet, offset);
    }
    output.lend(first.format, this.module.samples(frames * first.channelCount));
  }

  conceal(output: PcmOutput): void {
    if (!this.header) return;
    const { format, channelCount, frames } = this.header;
    this.module.calls.mpegFadeOut();
    this.module.calls.mpegSynthesize(channelCount, 0, frames);
    output.lend(format, this.module.samples(frames * channelCount));
  }

  flush(): void {
    this.module.calls.mpegFlush();
  }

  private readFrame(header: FrameHeader, offset: number, storedBytes: number): void {
    const { calls } = this.module;
    calls.mpegSetHeader(
      header.layer,
      header.isMpeg1,
      header.sampleRate,
      header.channelCount,
      header.modeExtension,
      header.frames,
      header.sizeBytes,
      header.sideInfoOffset,
      header.sideInfoBytes,
    );
    calls.mpegReadFrame(offset, storedBytes);
  }
}

export const mpegAudioCodec: AudioCodecFactory = () => new MpegAudioCodec();
