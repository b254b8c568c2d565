const BLOCK = 2048;
const BANDS = 16;
/** What rounding may leave in a cell: white noise at this level. One sample that is off by 1e-4 is more. */
const ROUNDING_RMS = 1e-6;
const ROUNDING_ENERGY = (ROUNDING_RMS ** 2 * (3 / 8) * BLOCK ** 2) / BANDS;
/** A cell may hold as few as four lines of noise, and two draws of those can come out nearly alike. */
const MAX_CELL_EXCESS_DB = 40;
/** So that such a cell does not decide the mean. */
const MAX_CELL_WEIGHT_DB = 10;
/** Over all cells: noise that is missing gives -3 dB, and noise of twice the energy 1.8 dB. */
const maxMeanExcessDb = (cells) => 0.5 + 10 / Math.sqrt(cells);

const COSINES = Float64Array.from({ length: BLOCK }, (_, index) => Math.cos((2 * Math.PI * index) / BLOCK));
const REVERSED = new Uint16Array(BLOCK);
for (let index = 1; index < BLOCK; index++) REVERSED[index] = (REVERSED[index >> 1] + (index & 1) * BLOCK) >> 1;

/**
 * AAC may code a band as no more than the energy of its noise, which each decoder draws for itself. `theirs` and
 * `redrawn` are two decodes by a reference that differ only in those draws, so they show where there is such noise and
 * how much. In each cell of time and frequency, `ours` has to be as far from `theirs` as `redrawn` is: equal where
 * there is no noise, and of the same energy where there is. Gives what is wrong, or undefined.
 */
export function faultBeyondNoise(ours, theirs, redrawn, frames) {
  const { channels, rate } = ours;
  let [cells, totalDb] = [0, 0];
  for (let start = -BLOCK / 2; start < frames; start += BLOCK / 2) {
    const [first, end] = [Math.max(0, start), Math.min(frames, start + BLOCK)];
    const [a, b, c] = [ours, theirs, redrawn].map((sound) => sound.samples(first * channels, (end - first) * channels));
    for (let channel = 0; channel < channels; channel++) {
      const [found, expected] = [a, c].map((other) => {
        const difference = new Float64Array(BLOCK);
        for (let at = channel, to = first - start; at < b.length; at += channels) difference[to++] = other[at] - b[at];
        return bandEnergies(difference);
      });
      for (let band = 0; band < BANDS; band++) {
        const excessDb = 10 * Math.log10(found[band] / expected[band]);
        if (!(found[band] <= ROUNDING_ENERGY || excessDb <= MAX_CELL_EXCESS_DB)) {
          return `channel ${channel} differs by more than noise at ${(first / rate).toFixed(2)} s`;
        }
        // A second pass begins with what the first has left, which is no noise.
        if (start < BLOCK || expected[band] < 100 * ROUNDING_ENERGY) continue;
        cells++;
        totalDb += Math.max(-MAX_CELL_WEIGHT_DB, Math.min(MAX_CELL_WEIGHT_DB, excessDb));
      }
    }
  }
  const meanDb = totalDb / cells;
  if (cells === 0 || Math.abs(meanDb) <= maxMeanExcessDb(cells)) return undefined;
  return `its noise differs from the reference's by ${meanDb.toFixed(1)} dB too much`;
}

/** Through a Hann window and an FFT of its own, so that it shares no fault with the decoder's. */
function bandEnergies(samples) {
  const [re, im] = [new Float64Array(BLOCK), new Float64Array(BLOCK)];
  for (let index = 0; index < BLOCK; index++) re[REVERSED[index]] = (samples[index] * (1 - COSINES[index])) / 2;
  for (let half = 1; half < BLOCK; half *= 2) {
    for (let offset = 0; offset < half; offset++) {
      const turn = (offset * BLOCK) / (2 * half);
      const cos = COSINES[turn];
      const sin = COSINES[turn + BLOCK / 4];
      for (let a = offset, b = a + half; b < BLOCK; a += 2 * half, b += 2 * half) {
        const turnedRe = re[b] * cos - im[b] * sin;
        const turnedIm = re[b] * sin + im[b] * cos;
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
  const energies = new Float64Array(BANDS);
  for (let bin = 0; bin < BLOCK / 2; bin++)
    energies[Math.floor((2 * bin * BANDS) / BLOCK)] += 2 * (re[bin] ** 2 + im[bin] ** 2);
  return energies;
}
