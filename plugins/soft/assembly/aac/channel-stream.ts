import { Bits } from '../dsp/bits';
import { HuffmanCode } from '../dsp/huffman';
import { POWERS } from '../dsp/spectral-code';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { FRAME_LINES, SHORT_LINES } from './bands';
import { SCALE_FACTOR_CODEBOOK } from './huffman-tables';
import { fillWithNoise } from './noise';
import { readBand } from './spectrum';
import { Tns } from './tns';
import { WindowInfo } from './window-info';

/** Those between ZERO and RESERVED are Huffman codebooks. */
export const enum BandType {
  ZERO = 0,
  RESERVED = 12,
  NOISE = 13,
  INVERTED_INTENSITY = 14,
  INTENSITY = 15,
}
/** Eight groups of 15. */
export const MAX_BANDS = 120;

const NO_CHANGE_SYMBOL = 60;
const UNITY_FACTOR = 100;
const MAX_FACTOR = 255;
const FIRST_NOISE_BITS = 9;
const FIRST_NOISE_OFFSET = 256 + 90;
const MAX_PULSES = 4;
/** By scale factor. */
const GAINS = allocate<f32>(MAX_FACTOR + 1);
let scaleFactorCode: HuffmanCode | null = null;

export function prepareScaleFactors(): void {
  scaleFactorCode = HuffmanCode.of(SCALE_FACTOR_CODEBOOK, null);
  for (let factor = 0; factor <= MAX_FACTOR; factor++)
    GAINS[factor] = <f32>Math.pow(2, <f64>(factor - UNITY_FACTOR) / 4);
}

// @inline
function clampedGain(factor: i32): f32 {
  return GAINS[max(0, min(MAX_FACTOR, factor))];
}

/** An individual_channel_stream (ISO 14496-3, 4.4.2.7): the spectrum of one channel for one frame. */
export class ChannelStream {
  /** Short windows follow each other. */
  lines: Span<f32> = allocate<f32>(FRAME_LINES);
  /** These two by band, one group after another. */
  types: Span<i32> = allocate<i32>(MAX_BANDS);
  gains: Span<f32> = allocate<f32>(MAX_BANDS);
  tns: Tns = new Tns();
  windows: WindowInfo = new WindowInfo();
  private pulseCount: i32 = 0;
  private pulseLines: Span<i32> = allocate<i32>(MAX_PULSES);
  private pulseSizes: Span<i32> = allocate<i32>(MAX_PULSES);

  /** With `hasCommonWindow`, `windows` has been read already. */
  read(hasCommonWindow: bool): void {
    const globalGain = Bits.read(8);
    if (!hasCommonWindow) this.windows.read();
    this.readSections();
    this.readScaleFactors(globalGain);
    this.readPulses();
    this.tns.read(this.windows);
    if (Bits.flag()) reject('a channel uses gain control, which AAC-LC does not have');
    if (Bits.isOverrun()) reject('a frame is cut short');
    this.readLines();
    this.addPulses();
  }

  private readSections(): void {
    const types = this.types;
    const windows = this.windows;
    const width = windows.isShort ? 3 : 5;
    const more = (1 << width) - 1;
    for (let group = 1, band = 0; group <= windows.groupCount; group++) {
      const groupEnd = group * windows.bandCount;
      while (band < groupEnd) {
        const type = Bits.read(4);
        let end = band;
        for (let length = more; length === more && end <= groupEnd; end += length) length = Bits.read(width);
        if (type === BandType.RESERVED || end > groupEnd || Bits.isOverrun()) reject('a section is invalid');
        for (; band < end; band++) types[band] = type;
      }
    }
  }

  /** Scale factors, noise energies and intensity positions each count on from the last of their kind. */
  private readScaleFactors(globalGain: i32): void {
    const code = scaleFactorCode!;
    const count = this.windows.groupCount * this.windows.bandCount;
    let factor = globalGain;
    let energy = globalGain;
    let position = 0;
    let hasNoise = false;
    for (let band = 0; band < count; band++) {
      const type = this.types[band];
      if (type === BandType.ZERO) continue;
      const isFirstNoise = type === BandType.NOISE && !hasNoise;
      const change = isFirstNoise ? Bits.read(FIRST_NOISE_BITS) - FIRST_NOISE_OFFSET : code.read() - NO_CHANGE_SYMBOL;
      if (type < BandType.RESERVED) {
        factor += change;
        if (factor < 0 || factor > MAX_FACTOR) reject('a scale factor is out of range');
        this.gains[band] = GAINS[factor];
      } else if (type === BandType.NOISE) {
        hasNoise = true;
        energy += change;
        this.gains[band] = clampedGain(UNITY_FACTOR + energy);
      } else {
        position += change;
        this.gains[band] = clampedGain(UNITY_FACTOR - position);
      }
    }
  }

  private readPulses(): void {
    this.pulseCount = Bits.flag() ? Bits.read(2) + 1 : 0;
    if (this.pulseCount === 0) return;
    const bands = this.windows.bands;
    let line = bands.edges[min(Bits.read(6), bands.count)];
    for (let pulse = 0; pulse < this.pulseCount; pulse++) {
      line += Bits.read(5);
      this.pulseLines[pulse] = line;
      this.pulseSizes[pulse] = Bits.read(4);
    }
    if (line >= FRAME_LINES || this.windows.isShort) reject('a pulse is out of place');
  }

  private readLines(): void {
    const lines = this.lines;
    const windows = this.windows;
    const edges = windows.bands.edges;
    lines.clear(FRAME_LINES);
    for (let group = 0, at = 0; group < windows.groupCount; group++) {
      const first = windows.groupEdges[group] * SHORT_LINES;
      const last = windows.groupEdges[group + 1] * SHORT_LINES;
      for (let band = 0; band < windows.bandCount; band++, at++) {
        const type = this.types[at];
        if (type === BandType.ZERO || type > BandType.NOISE) continue;
        for (let base = first; base < last; base += SHORT_LINES) {
          if (type === BandType.NOISE) fillWithNoise(lines, base + edges[band], base + edges[band + 1], this.gains[at]);
          else readBand(type, this.gains[at], lines, base + edges[band], base + edges[band + 1]);
        }
      }
    }
  }

  /** A pulse adds to the quantized value. They are rare, so that is worked out again here instead of being kept. */
  private addPulses(): void {
    for (let pulse = 0, band = 0; pulse < this.pulseCount; pulse++) {
      const line = this.pulseLines[pulse];
      while (this.windows.bands.edges[band + 1] <= line) band++;
      const type = band < this.windows.bandCount ? this.types[band] : BandType.ZERO;
      if (type === BandType.ZERO || type > BandType.RESERVED) continue;
      const value = this.lines[line] / this.gains[band];
      const magnitude = <i32>Math.round(Math.pow(abs(value), 0.75)) + this.pulseSizes[pulse];
      this.lines[line] = this.gains[band] * (value > 0 ? POWERS[magnitude] : -POWERS[magnitude]);
    }
  }
}
