import { damaged, type AudioCodec, type AudioCodecFactory, type PcmOutput } from '../audio-codec.js';
import { frameHeaderAt, type FrameHeader } from './frame-header.js';
import { Layer3 } from './layer-3.js';
import { Layers1And2 } from './layers-1-and-2.js';
import { Polyphase, SUBBANDS } from './polyphase.js';

/** More than any container packs together. It bounds what a packet of tiny frames can decode to. */
const MAX_PACKET_FRAMES = 1 << 20;

/** MPEG-1, 2 and 2.5 audio. Each frame's header says which layer it is, whatever the container has said. */
class MpegAudioCodec implements AudioCodec {
  private readonly banks = [new Polyphase(), new Polyphase()];
  private readonly layers1And2 = new Layers1And2();
  private readonly layer3 = new Layer3();
  /** Of the last frame that was decoded. */
  private header: FrameHeader | undefined;

  decode(packet: Uint8Array, output: PcmOutput): void {
    let offset = 0;
    // Some muxers pad the start of a packet.
    while (packet[offset] === 0) offset++;
    const first = frameHeaderAt(packet, offset);
    if (!first) throw damaged('a frame has no header');
    let header: FrameHeader | undefined = first;
    for (let frames = 0; header?.sampleRate === first.sampleRate && header.channelCount === first.channelCount;) {
      if (frames >= MAX_PACKET_FRAMES) throw damaged('a packet holds too many frames');
      const end: number = header.isFreeFormat ? packet.length : offset + header.sizeBytes;
      (header.layer === 3 ? this.layer3 : this.layers1And2).decode(header, packet.subarray(offset, end), this.banks);
      this.synthesize(header, output, frames);
      this.header = header;
      frames += header.frames;
      offset = end;
      header = frameHeaderAt(packet, offset);
    }
  }

  conceal(output: PcmOutput): void {
    for (const { subbands } of this.banks) subbands.fill(0);
    this.layer3.fadeOut(this.banks);
    if (this.header) this.synthesize(this.header, output, 0);
  }

  flush(): void {
    for (const bank of this.banks) bank.reset();
    this.layer3.reset();
  }

  private synthesize({ format, frames, channelCount }: FrameHeader, output: PcmOutput, firstFrame: number): void {
    const samples = output.reserve(format, firstFrame + frames);
    for (let channel = 0; channel < channelCount; channel++) {
      this.banks[channel]!.synthesize(frames / SUBBANDS, samples, firstFrame * channelCount + channel, channelCount);
    }
  }
}

export const mpegAudioCodec: AudioCodecFactory = () => new MpegAudioCodec();
