import { MAX_RESERVOIR_BYTES } from '../../../src/media/codec-config/mpeg-audio.js';
import { damaged } from '../audio-codec.js';
import { PacketBits } from '../dsp/packet-bits.js';
import { BAND_LAYOUTS, LINES } from './bands.js';
import type { FrameHeader } from './frame-header.js';
import { Granule } from './granule.js';
import { HybridFilter } from './hybrid-filter.js';
import { StereoTool, undoIntensity, undoMidSide } from './joint-stereo.js';
import type { Polyphase } from './polyphase.js';
import { ScaleFactors } from './scale-factors.js';
import { readSpectrum } from './spectrum.js';

/** Above the 5,761 bytes of the largest free-format frame. */
const MAX_FRAME_BYTES = 8192;

class Channel {
  readonly granules = [new Granule(), new Granule()];
  readonly scaleFactors = new ScaleFactors();
  readonly filter = new HybridFilter();
  readonly lines = new Float64Array(LINES);
  /** From here on the lines are zero. */
  end = 0;
  keptScaleFactors = 0;
}

/** Reads the subband samples of layer 3 (ISO 11172-3 and 13818-3, 2.4.3.4). */
export class Layer3 {
  private readonly bits = new PacketBits();
  private readonly channels = [new Channel(), new Channel()] as const;
  /** The main data of earlier frames, then that of this one. */
  private readonly reservoir = new Uint8Array(MAX_RESERVOIR_BYTES + MAX_FRAME_BYTES);
  private reservoirBytes = 0;

  reset(): void {
    this.reservoirBytes = 0;
    for (const { filter } of this.channels) filter.reset();
  }

  decode(header: FrameHeader, frame: Uint8Array, banks: readonly Polyphase[]): void {
    const { bits, channels } = this;
    const mainOffset = header.sideInfoOffset + header.sideInfoBytes;
    if (frame.length < mainOffset || frame.length > MAX_FRAME_BYTES) throw damaged('a frame has an impossible size');
    // Later frames may begin in this one, even if it is damaged.
    const earlierBytes = this.addToReservoir(frame.subarray(mainOffset));
    bits.load(frame);
    bits.skip(8 * header.sideInfoOffset);
    let startBits = 8 * (earlierBytes - this.readSideInfo(header));
    bits.load(this.reservoir.subarray(0, this.reservoirBytes));
    for (let index = 0; index < header.frames / LINES; index++) {
      // At the start, and after a seek, a granule may begin in a frame that was never seen.
      const isAvailable = startBits >= 0;
      for (let channel = 0; channel < header.channelCount; channel++) {
        if (isAvailable) this.readChannel(header, index, channel, startBits);
        startBits += channels[channel]!.granules[index]!.sizeBits;
      }
      if (isAvailable && header.modeExtension) this.undoJointStereo(header, header.modeExtension, index);
      for (let channel = 0; channel < header.channelCount; channel++) {
        const { filter, granules, lines, end } = channels[channel]!;
        if (isAvailable) filter.transform(granules[index]!, lines, end, banks[channel]!.subbands, index * LINES);
        else filter.fadeOut(0, banks[channel]!.subbands, index * LINES);
      }
    }
  }

  /** Lets the last granule die away, into the start of subband samples that are otherwise silent. */
  fadeOut(banks: readonly Polyphase[]): void {
    this.channels.forEach(({ filter }, channel) => filter.fadeOut(0, banks[channel]!.subbands, 0));
  }

  /** Gives how many bytes come before `mainData`. */
  private addToReservoir(mainData: Uint8Array): number {
    const keptBytes = Math.min(this.reservoirBytes, MAX_RESERVOIR_BYTES);
    this.reservoir.copyWithin(0, this.reservoirBytes - keptBytes, this.reservoirBytes).set(mainData, keptBytes);
    this.reservoirBytes = keptBytes + mainData.length;
    return keptBytes;
  }

  /** Gives how many bytes before the frame's own its main data begins. */
  private readSideInfo({ isMpeg1, channelCount, sampleRate, frames }: FrameHeader): number {
    const { bits, channels } = this;
    const backBytes = bits.read(isMpeg1 ? 9 : 8);
    bits.skip(isMpeg1 ? 7 - 2 * channelCount : channelCount);
    for (let channel = 0; isMpeg1 && channel < channelCount; channel++)
      channels[channel]!.keptScaleFactors = bits.read(4);
    const layouts = BAND_LAYOUTS.get(sampleRate)!;
    for (let index = 0; index < frames / LINES; index++) {
      for (let channel = 0; channel < channelCount; channel++) {
        if (!channels[channel]!.granules[index]!.read(bits, isMpeg1, layouts))
          throw damaged('side information is invalid');
      }
    }
    return backBytes;
  }

  private readChannel(
    { isMpeg1, modeExtension = 0 }: FrameHeader,
    index: number,
    number: number,
    startBits: number,
  ): void {
    const { bits } = this;
    const channel = this.channels[number]!;
    const { scaleFactors, lines } = channel;
    const granule = channel.granules[index]!;
    bits.positionBits = startBits;
    if (granule.sizeBits > bits.remainingBits) throw damaged('a granule runs past its frame');
    if (isMpeg1) scaleFactors.readMpeg1(bits, granule, index === 0 ? 0 : channel.keptScaleFactors);
    else scaleFactors.readMpeg2(bits, granule, number === 1 && (modeExtension & StereoTool.INTENSITY) !== 0);
    channel.end = readSpectrum(bits, granule, startBits + granule.sizeBits, lines);
    scaleFactors.apply(granule, lines, channel.end);
  }

  private undoJointStereo({ isMpeg1 }: FrameHeader, tools: number, index: number): void {
    const left = this.channels[0];
    const right = this.channels[1];
    left.end = right.end = Math.max(left.end, right.end);
    if (tools === StereoTool.MID_SIDE) return undoMidSide(left.lines, right.lines, 0, left.end);
    const hasMidSide = tools !== StereoTool.INTENSITY;
    undoIntensity(left.lines, right.lines, right.granules[index]!, right.scaleFactors, isMpeg1, hasMidSide);
  }
}
