import { readProgram } from '../../../src/media/codec-config/aac.js';
import { damaged } from '../audio-codec.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import type { RateBands } from './bands.js';
import { configuredLayout, Element, programLayout, type ChannelLayout, type Slot } from './channel-layout.js';
import { readChannelPair } from './channel-pair.js';
import { ChannelStream } from './channel-stream.js';
import type { Noise } from './noise.js';
import { WindowInfo } from './window-info.js';

const Extension = { FILL: 0, SBR: 13, SBR_WITH_CRC: 14, TYPE_BITS: 4 } as const;
const Faac = { SIGNATURE: 'libfaac ', OFFSET_BITS: 17 } as const;
const MONO = configuredLayout(1);
const STEREO = configuredLayout(2);

/** A raw_data_block (ISO 14496-3, 4.4.2.1): the spectra of all channels for one frame. */
export class RawBlock {
  /** By output channel. */
  readonly streams = Array.from({ length: 8 }, () => new ChannelStream());
  /** The one that it was read with, unless the block itself says otherwise. */
  layout: ChannelLayout | undefined;
  /** A bit for each output channel that it holds. */
  channelsRead = 0;
  hasSbr = false;
  /** FAAC signs its first block, which is all delay. */
  isSignedByFaac = false;
  private readonly commonWindows = this.streams.map(() => new WindowInfo());

  constructor(
    private readonly bits: PacketBits,
    private readonly noise: Noise,
  ) {}

  read(bands: RateBands, layout: ChannelLayout | undefined, takesProgram: boolean): void {
    const { bits } = this;
    this.layout = layout;
    this.channelsRead = 0;
    this.hasSbr = this.isSignedByFaac = false;
    for (let element; (element = bits.read(3)) !== Element.END;) {
      if (element === Element.FILL) this.readFill();
      else if (element === Element.DATA) this.skipData();
      else if (element === Element.PROGRAM) this.readProgram(takesProgram);
      else this.readChannels(element, bands);
      if (bits.remainingBits < 3) throw damaged('a frame is cut short');
    }
    bits.alignToByte();
  }

  private readChannels(element: number, bands: RateBands): void {
    const { bits, noise, streams } = this;
    const { channel } = this.slotFor(element, bits.read(4));
    if (element === Element.PAIR) {
      readChannelPair(bits, bands, noise, streams[channel]!, streams[channel + 1]!, this.commonWindows[channel]!);
    } else {
      streams[channel]!.read(bits, bands, noise);
    }
    this.channelsRead |= (element === Element.PAIR ? 3 : 1) << channel;
  }

  private slotFor(element: number, tag: number): Slot {
    // Many a stream is labelled mono and holds stereo, or the reverse, or has lost its program.
    if (this.channelsRead === 0 && (this.layout?.slots.length ?? 1) === 1) {
      this.layout = element === Element.PAIR ? STEREO : MONO;
    }
    let standIn: Slot | undefined;
    for (const slot of this.layout!.slots) {
      if ((this.channelsRead >> slot.channel) & 1) continue;
      if (slot.element === element && (slot.tag ?? tag) === tag) return slot;
      // Encoders also get tags wrong, and mix up single channels with the low-frequency one.
      if ((slot.element === Element.PAIR) === (element === Element.PAIR)) standIn ??= slot;
    }
    if (!standIn || element === Element.COUPLING)
      throw damaged('a frame holds a channel that the stream does not have');
    return standIn;
  }

  private readProgram(takesProgram: boolean): void {
    const { bits } = this;
    const program = readProgram({
      bits: (count) => bits.read(count),
      flag: () => bits.flag(),
      skip: (count) => bits.skip(count),
      alignToByte: () => bits.alignToByte(),
    });
    if (takesProgram && this.channelsRead === 0) this.layout = programLayout(program);
  }

  private skipData(): void {
    const { bits } = this;
    bits.skip(4);
    const isAligned = bits.flag();
    let sizeBytes = bits.read(8);
    if (sizeBytes === 255) sizeBytes += bits.read(8);
    if (isAligned) bits.alignToByte();
    bits.skip(8 * sizeBytes);
  }

  private readFill(): void {
    const { bits } = this;
    let sizeBytes = bits.read(4);
    if (sizeBytes === 15) sizeBytes += bits.read(8) - 1;
    if (sizeBytes === 0) return;
    const startBits = bits.positionBits;
    const type = bits.read(Extension.TYPE_BITS);
    this.hasSbr ||= this.channelsRead !== 0 && (type === Extension.SBR || type === Extension.SBR_WITH_CRC);
    if (type === Extension.FILL && sizeBytes > Faac.SIGNATURE.length + 2) {
      bits.positionBits = startBits + Faac.OFFSET_BITS;
      let matched = 0;
      while (bits.read(8) === Faac.SIGNATURE.charCodeAt(matched)) matched++;
      this.isSignedByFaac ||= matched === Faac.SIGNATURE.length;
    }
    bits.positionBits = startBits + 8 * sizeBytes;
  }
}
