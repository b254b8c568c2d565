import { bitsToHold, damagedSetup, type VorbisFloor0 } from '../../../src/media/codec-config/vorbis-setup.js';
import { damaged } from '../audio-codec.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { vectorBookAt, type Codebook } from './codebook.js';
import type { Floor, FloorCurve } from './floor.js';

const NEPERS_PER_DECIBEL = Math.LN10 / 20;

const toBark = (hertz: number): number =>
  13.1 * Math.atan(0.00074 * hertz) + 2.24 * Math.atan(0.0000000185 * hertz * hertz) + 0.0001 * hertz;

/** The response of a filter that is given as line spectral pairs, on the Bark scale (Vorbis I, 6). */
export class Floor0 implements Floor {
  private readonly books: readonly Codebook[];
  /** The Bark band of each line, by the number of lines in a block. */
  private readonly bandMaps: ReadonlyMap<number, Uint16Array>;

  constructor(
    private readonly setup: VorbisFloor0,
    codebooks: readonly Codebook[],
    lineCounts: readonly number[],
  ) {
    const { order, rate, barkMapSize } = setup;
    if (order === 0 || rate === 0 || barkMapSize === 0) throw damagedSetup();
    this.books = setup.books.map((index) => vectorBookAt(codebooks, index));
    const bandOf = (share: number): number => (toBark((share * rate) / 2) * barkMapSize) / toBark(rate / 2);
    this.bandMaps = new Map(
      lineCounts.map((length) => [length, Uint16Array.from({ length }, (_, line) => bandOf(line / length))]),
    );
  }

  read(bits: PacketBits, curve: FloorCurve): boolean {
    const { order, amplitudeBits, amplitudeOffset } = this.setup;
    let amplitude = 0;
    for (let bit = 0; bit < amplitudeBits; bit++) amplitude += bits.read(1) * 2 ** bit;
    if (amplitude === 0) return false;
    curve.amplitude = (amplitude * amplitudeOffset) / (2 ** amplitudeBits - 1);
    const book = this.books[bits.readLowFirst(bitsToHold(this.books.length))];
    if (!book) throw damaged('a Vorbis floor names a codebook that it does not have');
    const { dimensions, vectors } = book;
    for (let filled = 0, base = 0; filled < order;) {
      const at = book.code.decode(bits) * dimensions;
      if (at < 0) throw damaged('a Vorbis floor has an invalid code');
      for (let element = 0; element < dimensions && filled < order; element++) {
        curve.cosines[filled++] = Math.cos(base + vectors[at + element]!);
      }
      base += vectors[at + dimensions - 1]!;
    }
    return true;
  }

  apply({ amplitude, cosines }: FloorCurve, spectrum: Float32Array, lineCount: number): void {
    const { order, barkMapSize, amplitudeOffset } = this.setup;
    const bands = this.bandMaps.get(lineCount)!;
    for (let line = 0; line < lineCount;) {
      const band = bands[line]!;
      const cosine = Math.cos((Math.PI * band) / barkMapSize);
      let odd = order & 1 ? 1 - cosine * cosine : (1 - cosine) / 2;
      let even = order & 1 ? 1 / 4 : (1 + cosine) / 2;
      for (let index = 0; index < order; index++) {
        const factor = 4 * (cosines[index]! - cosine) ** 2;
        if (index & 1) odd *= factor;
        else even *= factor;
      }
      const gain = Math.exp(NEPERS_PER_DECIBEL * (amplitude / Math.sqrt(odd + even) - amplitudeOffset));
      while (line < lineCount && bands[line] === band) spectrum[line++]! *= gain;
    }
  }
}
