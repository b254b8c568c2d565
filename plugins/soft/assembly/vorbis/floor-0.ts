import { Bits, bitsToHold } from '../dsp/bits';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { Codebook } from './codebook';
import { Floor, FloorCurve } from './floor';

function toBark(hertz: f64): f64 {
  return 13.1 * Math.atan(0.00074 * hertz) + 2.24 * Math.atan(0.0000000185 * hertz * hertz) + 0.0001 * hertz;
}

/** The response of a filter that is given as line spectral pairs, on the Bark scale (Vorbis I, 6). */
export class Floor0 implements Floor {
  /** The Bark band of each line of a long block. The lines of a short one coincide with some of those. */
  private bands: Span<u16>;

  constructor(
    private order: i32,
    rate: f64,
    private barkMapSize: i32,
    private amplitudeBits: i32,
    private amplitudeOffset: f64,
    private books: Span<Codebook>,
    private bookCount: i32,
    private longLineCount: i32,
  ) {
    this.bands = allocate<u16>(longLineCount);
    for (let line = 0; line < longLineCount; line++) {
      this.bands[line] = <u16>((toBark(((<f64>line / longLineCount) * rate) / 2) * barkMapSize) / toBark(rate / 2));
    }
  }

  read(curve: FloorCurve): bool {
    let amplitude: u64 = 0;
    for (let bit = 0; bit < this.amplitudeBits; bit++) amplitude |= (<u64>Bits.read(1)) << bit;
    if (amplitude === 0) return false;
    curve.amplitude = (<f64>amplitude * this.amplitudeOffset) / <f64>(((<u64>1) << this.amplitudeBits) - 1);
    const bookNumber = Bits.readLowFirst(bitsToHold(this.bookCount));
    if (bookNumber >= this.bookCount) reject('a Vorbis floor names a codebook that it does not have');
    const book = this.books[bookNumber];
    for (let filled = 0, base: f64 = 0; filled < this.order;) {
      const entry = book.code.read();
      if (entry < 0) reject('a Vorbis floor has an invalid code');
      const vector = book.vectors.from(entry * book.dimensions);
      for (let element = 0; element < book.dimensions && filled < this.order; element++, filled++) {
        curve.cosines[filled] = Math.cos(base + vector[element]);
      }
      base += vector[book.dimensions - 1];
    }
    return true;
  }

  apply(curve: FloorCurve, spectrum: Span<f32>, lineCount: i32): void {
    const step = this.longLineCount / lineCount;
    for (let line = 0; line < lineCount;) {
      const band = this.bands[line * step];
      const gain = this.gainAt(curve, Math.cos((Math.PI * band) / this.barkMapSize));
      for (; line < lineCount && this.bands[line * step] === band; line++)
        spectrum[line] = <f32>(gain * spectrum[line]);
    }
  }

  private gainAt(curve: FloorCurve, cosine: f64): f64 {
    let odd = this.order & 1 ? 1 - cosine * cosine : (1 - cosine) / 2;
    let even = this.order & 1 ? 0.25 : (1 + cosine) / 2;
    for (let index = 0; index < this.order; index++) {
      const distance = 2 * (curve.cosines[index] - cosine);
      if (index & 1) odd *= distance * distance;
      else even *= distance * distance;
    }
    const decibels = curve.amplitude / Math.sqrt(odd + even) - this.amplitudeOffset;
    return Math.exp((Math.LN10 / 20) * decibels);
  }
}
