import { readProgram } from '../../../src/media/codec-config/aac.js';
import type { BitCalls } from '../codec-module.js';
import { damaged } from '../refusals.js';
import type { AacCalls } from './aac-calls.js';
import { configuredLayout, Element, programLayout, type ChannelLayout, type Slot } from './channel-layout.js';

const Extension = { FILL: 0, SBR: 13, SBR_WITH_CRC: 14, TYPE_BITS: 4 } as const;
const Faac = { SIGNATURE: 'libfaac ', OFFSET_BITS: 17 } as const;
const MONO = configuredLayout(1);
const STEREO = configuredLayout(2);

/** A raw_data_block (ISO 14496-3, 4.4.2.1): the elements of one frame. Their spectra stay in the module. */
export class RawBlock {
  /** The one that it was read with, unless the block itself says otherwise. */
  layout: ChannelLayout | undefined;
  /** A bit for each output channel that it holds. */
  channelsRead = 0;
  hasSbr = false;
  /** FAAC signs its first block, which is all delay. */
  isSignedByFaac = false;

  constructor(private readonly calls: BitCalls & AacCalls) {}

  read(layout: ChannelLayout | undefined, takesProgram: boolean): void {
    const { calls } = this;
    this.layout = layout;
    this.channelsRead = 0;
    this.hasSbr = this.isSignedByFaac = false;
    for (let element; (element = calls.readBits(3)) !== Element.END;) {
      if (element === Element.FILL) this.readFill();
      else if (element === Element.DATA) this.skipData();
      else if (element === Element.PROGRAM) this.readProgram(takesProgram);
      else this.readChannels(element);
      if (calls.remainingBits() < 3) throw damaged('a frame is cut short');
    }
    calls.alignToByte();
  }

  private readChannels(element: number): void {
    const { calls } = this;
    const { channel } = this.slotFor(element, calls.readBits(4));
    if (element === Element.PAIR) calls.aacReadPair(channel);
    else calls.aacReadSingle(channel);
    this.channelsRead |= (element === Element.PAIR ? 3 : 1) << channel;
  }

  private slotFor(element: number, tag: number): Slot {
    // Many a stream is labelled mono and holds stereo, or the reverse, or has lost its program.
    if (this.channelsRead === 0 && (this.layout?.slots.length ?? 1) === 1) {
      this.layout = element === Element.PAIR ? STEREO : MONO;
    }
    let standIn: Slot | undefined;
    const { slots } = this.layout!;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]!;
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
    const { calls } = this;
    const program = readProgram({
      bits: (count) => calls.readBits(count),
      flag: () => calls.readBits(1) === 1,
      skip: (count) => calls.skipBits(count),
      alignToByte: () => calls.alignToByte(),
    });
    if (takesProgram && this.channelsRead === 0) this.layout = programLayout(program);
  }

  private skipData(): void {
    const { calls } = this;
    calls.skipBits(4);
    const isAligned = calls.readBits(1) === 1;
    let sizeBytes = calls.readBits(8);
    if (sizeBytes === 255) sizeBytes += calls.readBits(8);
    if (isAligned) calls.alignToByte();
    calls.skipBits(8 * sizeBytes);
  }

  private readFill(): void {
    const { calls } = this;
    let sizeBytes = calls.readBits(4);
    if (sizeBytes === 15) sizeBytes += calls.readBits(8) - 1;
    if (sizeBytes === 0) return;
    const bitsAfter = calls.remainingBits() - 8 * sizeBytes;
    const type = calls.readBits(Extension.TYPE_BITS);
    this.hasSbr ||= this.channelsRead !== 0 && (type === Extension.SBR || type === Extension.SBR_WITH_CRC);
    if (type === Extension.FILL && sizeBytes > Faac.SIGNATURE.length + 2) {
      calls.skipBits(Faac.OFFSET_BITS - Extension.TYPE_BITS);
      let matched = 0;
      while (calls.readBits(8) === Faac.SIGNATURE.charCodeAt(matched)) matched++;
      this.isSignedByFaac ||= matched === Faac.SIGNATURE.length;
    }
    calls.skipBits(calls.remainingBits() - bitsAfter);
  }
}
