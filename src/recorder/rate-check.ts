import { US_PER_SECOND } from '../foundation/time.js';

const USUAL_RATES = [8_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const WINDOW_US = US_PER_SECOND;
const MIN_BLOCKS = 8;
/** Well under the 8% between the two nearest usual rates. */
const TOLERANCE = 0.03;

/** Finds the rate at which a device really delivers, since some state one rate and run at another. */
export class RateCheck {
  private rates: number[] = [];
  private frames = 0;
  private windowStartUs = 0;
  private previous: { readonly timeUs: number; readonly frames: number } | undefined;

  /** Gives the usual rate that the last second of blocks has shown, if it has shown one. */
  measure(timeUs: number, frames: number): number | undefined {
    const { previous } = this;
    this.previous = { timeUs, frames };
    if (!previous) {
      this.windowStartUs = timeUs;
      return undefined;
    }
    this.rates.push((previous.frames * US_PER_SECOND) / Math.max(1, timeUs - previous.timeUs));
    this.frames += previous.frames;
    const elapsedUs = timeUs - this.windowStartUs;
    if (elapsedUs < WINDOW_US || this.rates.length < MIN_BLOCKS) return undefined;
    // Lost blocks lower the average and not the median, and uneven stamps do the opposite, so both must agree.
    const average = (this.frames * US_PER_SECOND) / elapsedUs;
    const median = this.rates.sort((a, b) => a - b)[this.rates.length >> 1]!;
    this.rates = [];
    this.frames = 0;
    this.windowStartUs = timeUs;
    return USUAL_RATES.find((rate) => [average, median].every((found) => Math.abs(found / rate - 1) < TOLERANCE));
  }
}
