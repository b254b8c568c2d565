import { damaged } from '../audio-codec.js';
import { PacketBits } from '../dsp/packet-bits.js';
import type { FrameHeader } from './frame-header.js';
import { SUBBANDS, type Polyphase } from './polyphase.js';

/** The number of quantizer levels for each value of a subband's allocation field. */
type Levels = readonly number[];

/** 2^first - 1 up to 2^last - 1. */
const widths = (first: number, last: number): Levels =>
  Array.from({ length: last - first + 1 }, (_, index) => 2 ** (first + index) - 1);
const times = (count: number, levels: Levels): Levels[] => new Array<Levels>(count).fill([0, ...levels]);

const LAYER_1 = times(SUBBANDS, widths(2, 16));
/** ISO 11172-3, table B.2b. B.2a is its first 27 subbands. */
const HIGH_RATE = [
  ...times(3, widths(2, 16)),
  ...times(8, [3, 5, 7, 9, ...widths(4, 13), 65_535]),
  ...times(12, [3, 5, 7, 9, 15, 31, 65_535]),
  ...times(7, [3, 5, 65_535]),
];
const HIGH_RATE_NARROW = HIGH_RATE.slice(0, 27);
/** Table B.2d. B.2c is its first 8 subbands. */
const LOW_RATE = [...times(2, [3, 5, 9, ...widths(4, 15)]), ...times(10, [3, 5, 9, ...widths(4, 7)])];
const LOW_RATE_NARROW = LOW_RATE.slice(0, 8);
/** ISO 13818-3, table B.1. */
const MPEG_2 = [
  ...times(4, [3, 5, 7, 9, ...widths(4, 14)]),
  ...times(7, [3, 5, 9, ...widths(4, 7)]),
  ...times(19, [3, 5, 9]),
];
const SCALE_FACTORS = Float64Array.from({ length: 64 }, (_, index) => 2 ** (1 - index / 3));
/** For each value of scfsi, a bit for each third of the frame that brings a scale factor of its own. */
const OWN_SCALE_FACTORS = [0b111, 0b101, 0b001, 0b011];
const GROUPS = 12;

const bitLength = (value: number): number => 32 - Math.clz32(value);

function allocationTable({
  layer,
  isMpeg1,
  isFreeFormat,
  sizeBytes,
  sampleRate,
  channelCount,
  frames,
}: FrameHeader): Levels[] {
  if (layer === 1) return LAYER_1;
  if (!isMpeg1) return MPEG_2;
  // The limits lie between the rates that a header can name, since a frame's size is rounded.
  const channelBitRate = isFreeFormat ? Infinity : (8 * sizeBytes * sampleRate) / frames / channelCount;
  if (channelBitRate < 52_000) return sampleRate === 32_000 ? LOW_RATE : LOW_RATE_NARROW;
  return channelBitRate < 88_000 || sampleRate === 48_000 ? HIGH_RATE_NARROW : HIGH_RATE;
}

/** Reads the subband samples of layers 1 and 2 (ISO 11172-3, 2.4.1.5 and 2.4.1.6). */
export class Layers1And2 {
  private readonly bits = new PacketBits();
  /** These two by twice the subband plus the channel, and `scales` by three times that plus the third of the frame. */
  private readonly levels = new Int32Array(2 * SUBBANDS);
  private readonly selections = new Uint8Array(2 * SUBBANDS);
  private readonly scales = new Float64Array(6 * SUBBANDS);
  private readonly codes = new Int32Array(3);

  decode(header: FrameHeader, frame: Uint8Array, banks: readonly Polyphase[]): void {
    const { bits } = this;
    const { channelCount, modeExtension } = header;
    bits.load(frame);
    bits.skip(8 * header.sideInfoOffset);
    // From this subband on, the channels share their samples and differ only in scale.
    const bound = modeExtension === undefined ? SUBBANDS : 4 * (modeExtension + 1);
    this.readAllocation(allocationTable(header), channelCount, bound);
    this.readScaleFactors(header.layer);
    for (let channel = 0; channel < channelCount; channel++) banks[channel]!.subbands.fill(0);
    for (let group = 0; group < GROUPS; group++) this.readGroup(group, header.layer === 1 ? 1 : 3, bound, banks);
    if (bits.isOverrun) throw damaged('a frame is cut short');
  }

  private readAllocation(table: readonly Levels[], channelCount: number, bound: number): void {
    const { bits, levels } = this;
    levels.fill(0);
    for (let subband = 0; subband < table.length; subband++) {
      const choices = table[subband]!;
      for (let channel = 0, at = 2 * subband; channel < channelCount; channel++, at++) {
        const isShared = channel === 1 && subband >= bound;
        levels[at] = isShared ? levels[at - 1]! : choices[bits.read(bitLength(choices.length - 1))]!;
      }
    }
  }

  private readScaleFactors(layer: number): void {
    const { bits, levels, selections, scales } = this;
    for (let at = 0; at < levels.length; at++) {
      selections[at] = levels[at] === 0 ? 0 : layer === 1 ? 1 : OWN_SCALE_FACTORS[bits.read(2)]!;
    }
    for (let at = 0; at < levels.length; at++) {
      for (let third = 0, scale = 0; third < 3; third++) {
        if ((selections[at]! >> third) & 1) scale = SCALE_FACTORS[bits.read(6)]! / levels[at]!;
        scales[3 * at + third] = scale;
      }
    }
  }

  private readGroup(group: number, slots: number, bound: number, banks: readonly Polyphase[]): void {
    const { bits, codes } = this;
    for (let at = 0; at < 2 * SUBBANDS; at++) {
      const levels = this.levels[at]!;
      if (levels === 0) continue;
      const subband = at >> 1;
      const channel = at & 1;
      if (channel === 0 || subband < bound) {
        if (slots === 3 && (levels === 3 || levels === 5 || levels === 9)) {
          let packed = bits.read(bitLength(levels * levels * levels));
          for (let slot = 0; slot < 3; slot++, packed = (packed / levels) | 0) codes[slot] = packed % levels;
        } else {
          for (let slot = 0; slot < slots; slot++) codes[slot] = bits.read(bitLength(levels));
        }
      }
      const scale = this.scales[3 * at + (group >> 2)]!;
      const { subbands } = banks[channel]!;
      for (let slot = 0; slot < slots; slot++) {
        subbands[(group * slots + slot) * SUBBANDS + subband] = (2 * codes[slot]! + 1 - levels) * scale;
      }
    }
  }
}
