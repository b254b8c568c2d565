import { damaged } from '../audio-codec.js';
import { HuffmanDecoder } from '../dsp/huffman.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { SIGNED_POWERS } from '../dsp/power-law.js';
import { FRAME_LINES, SHORT_LINES, type RateBands } from './bands.js';
import { SCALE_FACTOR_CODEBOOK } from './huffman-tables.js';
import type { Noise } from './noise.js';
import { readBand } from './spectrum.js';
import { Tns } from './tns.js';
import { WindowInfo } from './window-info.js';

/** Those between ZERO and RESERVED are Huffman codebooks. */
export const BandType = { ZERO: 0, RESERVED: 12, NOISE: 13, INVERTED_INTENSITY: 14, INTENSITY: 15 } as const;
/** Eight groups of 15. */
export const MAX_BANDS = 120;

const SCALE_FACTOR_DECODER = new HuffmanDecoder(SCALE_FACTOR_CODEBOOK.codes, SCALE_FACTOR_CODEBOOK.lengths);
const NO_CHANGE_SYMBOL = 60;
const UNITY_FACTOR = 100;
/** By scale factor. */
const GAINS = Float64Array.from({ length: 256 }, (_, factor) => 2 ** ((factor - UNITY_FACTOR) / 4));
const FirstNoise = { BITS: 9, OFFSET: 256 + 90 } as const;
const MAX_PULSES = 4;

const clampFactor = (factor: number): number => Math.max(0, Math.min(255, factor));

/** An individual_channel_stream (ISO 14496-3, 4.4.2.7): the spectrum of one channel for one frame. */
export class ChannelStream {
  /** Short windows follow each other. */
  readonly lines = new Float32Array(FRAME_LINES);
  /** These two by band, one group after another. */
  readonly types = new Uint8Array(MAX_BANDS);
  readonly gains = new Float64Array(MAX_BANDS);
  readonly tns = new Tns();
  private readonly ownWindows = new WindowInfo();
  windows = this.ownWindows;
  private pulseCount = 0;
  private readonly pulseLines = new Int32Array(MAX_PULSES);
  private readonly pulseSizes = new Int32Array(MAX_PULSES);

  /** `common` is what the two channels of a pair share, if they do. */
  read(bits: PacketBits, bands: RateBands, noise: Noise, common?: WindowInfo): void {
    const globalGain = bits.read(8);
    this.windows = common ?? this.ownWindows;
    if (!common) this.windows.read(bits, bands);
    this.readSections(bits);
    this.readScaleFactors(bits, globalGain);
    this.readPulses(bits);
    this.tns.read(bits, this.windows);
    if (bits.flag()) throw damaged('a channel uses gain control, which AAC-LC does not have');
    this.readLines(bits, noise);
    this.addPulses();
  }

  private readSections(bits: PacketBits): void {
    const { types } = this;
    const { groupCount, bandCount, isShort } = this.windows;
    const width = isShort ? 3 : 5;
    const more = (1 << width) - 1;
    for (let group = 1, band = 0; group <= groupCount; group++) {
      while (band < group * bandCount) {
        const type = bits.read(4);
        let end = band;
        for (let length = more; length === more; end += length) length = bits.read(width);
        if (type === BandType.RESERVED || end > group * bandCount || bits.isOverrun)
          throw damaged('a section is invalid');
        while (band < end) types[band++] = type;
      }
    }
  }

  /** Scale factors, noise energies and intensity positions each count on from the last of their kind. */
  private readScaleFactors(bits: PacketBits, globalGain: number): void {
    const { types, gains } = this;
    const count = this.windows.groupCount * this.windows.bandCount;
    let factor = globalGain;
    let energy = globalGain;
    let position = 0;
    for (let band = 0, hasNoise = false; band < count; band++) {
      const type = types[band]!;
      if (type === BandType.ZERO) continue;
      const change =
        type === BandType.NOISE && !hasNoise
          ? bits.read(FirstNoise.BITS) - FirstNoise.OFFSET
          : SCALE_FACTOR_DECODER.decode(bits) - NO_CHANGE_SYMBOL;
      if (type < BandType.RESERVED) {
        factor += change;
        if (factor < 0 || factor > 255) throw damaged('a scale factor is out of range');
        gains[band] = GAINS[factor]!;
      } else if (type === BandType.NOISE) {
        hasNoise = true;
        energy += change;
        gains[band] = GAINS[clampFactor(UNITY_FACTOR + energy)]!;
      } else {
        position += change;
        gains[band] = GAINS[clampFactor(UNITY_FACTOR - position)]!;
      }
    }
  }

  private readPulses(bits: PacketBits): void {
    this.pulseCount = bits.flag() ? bits.read(2) + 1 : 0;
    if (this.pulseCount === 0) return;
    let line = this.windows.bands.edges[bits.read(6)] ?? FRAME_LINES;
    for (let pulse = 0; pulse < this.pulseCount; pulse++) {
      this.pulseLines[pulse] = line += bits.read(5);
      this.pulseSizes[pulse] = bits.read(4);
    }
    if (line >= FRAME_LINES || this.windows.isShort) throw damaged('a pulse is out of place');
  }

  private readLines(bits: PacketBits, noise: Noise): void {
    const { lines, types, gains } = this;
    const { groupCount, groupEdges, bandCount } = this.windows;
    const { edges } = this.windows.bands;
    lines.fill(0);
    for (let group = 0, at = 0; group < groupCount; group++) {
      const first = groupEdges[group]! * SHORT_LINES;
      const last = groupEdges[group + 1]! * SHORT_LINES;
      for (let band = 0; band < bandCount; band++, at++) {
        const type = types[at]!;
        if (type === BandType.ZERO || type > BandType.NOISE) continue;
        for (let base = first; base < last; base += SHORT_LINES) {
          if (type === BandType.NOISE) noise.fill(gains, at, lines, base + edges[band]!, base + edges[band + 1]!);
          else readBand(bits, type, gains, at, lines, base + edges[band]!, base + edges[band + 1]!);
        }
      }
    }
  }

  /** A pulse adds to the quantized value. They are rare, so that is worked out again here instead of being kept. */
  private addPulses(): void {
    const { lines, types, gains, windows } = this;
    for (let pulse = 0, band = 0; pulse < this.pulseCount; pulse++) {
      const line = this.pulseLines[pulse]!;
      while (windows.bands.edges[band + 1]! <= line) band++;
      if (band >= windows.bandCount || types[band] === BandType.ZERO || types[band]! > BandType.RESERVED) continue;
      const magnitude = Math.round(Math.abs(lines[line]! / gains[band]!) ** (3 / 4)) + this.pulseSizes[pulse]!;
      lines[line] = gains[band]! * SIGNED_POWERS[2 * magnitude + Number(lines[line]! <= 0)]!;
    }
  }
}
