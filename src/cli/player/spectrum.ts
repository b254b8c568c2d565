import { CSI } from '../../output/terminal/escapes.js';
import type { SoundGlimpse } from '../../player/unheard-sound.js';

export const SPECTRUM_FRAMES = 4096;
const RANGE_HZ = { low: 40, high: 16_000 };
/** One band of even loud music stays well below full scale. */
const RANGE_DB = { low: -75, high: -9 };
/** Music has less power the higher it goes. This tilt, about 1 kHz, lets its bars stand level. */
const TILT_DB_PER_OCTAVE = 3;
/** How much of the full height a bar may sink from one drawing to the next. */
const FALL = 0.07;
const EIGHTHS = ' ▁▂▃▄▅▆▇█';
/** A bar of two cells and a gap. */
const BAR_PITCH = 3;
/** From the bottom up, in the 256-colour palette: blue, through cyan and green, to yellow. */
const COLORS = [26, 32, 38, 44, 43, 42, 77, 113, 149, 185, 221];

const WINDOW = Float32Array.from(
  { length: SPECTRUM_FRAMES },
  (_, at) => Math.sin((Math.PI * at) / SPECTRUM_FRAMES) ** 2,
);

/** Bars of the level in bands of equal musical width. */
export class Spectrum {
  private heights: number[] = [];

  /** `sound` has SPECTRUM_FRAMES. Without it the bars sink. */
  draw(sound: SoundGlimpse | undefined, columns: number, rows: number, inColor: boolean): string[] {
    const count = Math.max(1, Math.floor((columns + 1) / BAR_PITCH));
    const levels = sound ? bandLevels(sound, count) : Array<number>(count).fill(0);
    this.heights = levels.map((level, band) => Math.max(level, (this.heights[band] ?? 0) - FALL));
    const margin = ' '.repeat(Math.max(0, columns + 1 - count * BAR_PITCH) >> 1);
    return Array.from({ length: rows }, (_, fromTop) => {
      const row = rows - 1 - fromTop;
      const eighthsOf = (height: number): number =>
        Math.max(row === 0 ? 1 : 0, Math.min(8, Math.round((height * rows - row) * 8)));
      const bars = this.heights.map((height) => EIGHTHS[eighthsOf(height)]!.repeat(BAR_PITCH - 1)).join(' ');
      const color = inColor ? `${CSI}38;5;${COLORS[Math.floor((row / rows) * COLORS.length)]!}m` : '';
      return color + (margin + bars).trimEnd();
    });
  }
}

/** From 0 to 1, over RANGE_DB. */
function bandLevels({ samples, sampleRate }: SoundGlimpse, count: number): number[] {
  const amplitudes = amplitudeSpectrum(samples);
  const edgeHz = (band: number): number => RANGE_HZ.low * (RANGE_HZ.high / RANGE_HZ.low) ** (band / count);
  const binAt = (band: number): number => Math.round((edgeHz(band) / sampleRate) * SPECTRUM_FRAMES);
  return Array.from({ length: count }, (_, band) => {
    const peak = Math.max(0, ...amplitudes.subarray(binAt(band), Math.max(binAt(band) + 1, binAt(band + 1))));
    const decibels = 20 * Math.log10(peak) + TILT_DB_PER_OCTAVE * Math.log2(edgeHz(band + 0.5) / 1000);
    return Math.min(1, Math.max(0, (decibels - RANGE_DB.low) / (RANGE_DB.high - RANGE_DB.low))) || 0;
  });
}

/** A radix-2 FFT by decimation in frequency, which leaves its bins in bit-reversed order. */
function amplitudeSpectrum(samples: Float32Array): Float32Array {
  const size = SPECTRUM_FRAMES;
  const real = WINDOW.map((weight, at) => weight * samples[at]!);
  const imaginary = new Float32Array(size);
  for (let half = size / 2; half >= 1; half /= 2) {
    for (let offset = 0; offset < half; offset++) {
      const cos = Math.cos((Math.PI * offset) / half);
      const sin = -Math.sin((Math.PI * offset) / half);
      for (let a = offset, b = a + half; a < size; a += 2 * half, b += 2 * half) {
        const realStep = real[a]! - real[b]!;
        const imaginaryStep = imaginary[a]! - imaginary[b]!;
        real[a]! += real[b]!;
        imaginary[a]! += imaginary[b]!;
        real[b] = realStep * cos - imaginaryStep * sin;
        imaginary[b] = realStep * sin + imaginaryStep * cos;
      }
    }
  }
  return new Float32Array(size / 2).map((_, bin) => {
    let at = 0;
    for (let bit = 1; bit < size; bit *= 2) at = 2 * at + (bin & bit ? 1 : 0);
    // The window halves a tone's amplitude, and its mirror image takes half again.
    return (4 * Math.sqrt(real[at]! ** 2 + imaginary[at]! ** 2)) / size;
  });
}
