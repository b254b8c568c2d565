/** The highest that the streamable subset allows at every rate. */
export const MAX_LPC_ORDER = 12;
export const COEFFICIENT_BITS = 15;
/** Below the lowest, coefficients are so large that a residual could outgrow 32 bits. */
const Shift = { MIN: 5, MAX: 15 } as const;

/** Finds linear predictors for a block, by the autocorrelation method. */
export class LpcAnalysis {
  /** Of the last `quantize`, for the nearest sample first. */
  readonly coefficients = new Int32Array(MAX_LPC_ORDER);
  shift = 0;
  /** The highest order that the last `analyse` reached. */
  maxOrder = 0;
  private readonly window: Float64Array;
  private readonly windowed: Float64Array;
  private windowFrames = 0;
  private readonly correlation = new Float64Array(MAX_LPC_ORDER + 1);
  /** By order. */
  private readonly predictors = Array.from({ length: MAX_LPC_ORDER + 1 }, (_, order) => new Float64Array(order));
  private readonly errors = new Float64Array(MAX_LPC_ORDER + 1);

  /** `windowAt` is given a position between -1 and 1. */
  constructor(
    maxFrames: number,
    private readonly windowAt: (position: number) => number,
  ) {
    this.window = new Float64Array(maxFrames);
    this.windowed = new Float64Array(maxFrames);
  }

  analyse(samples: Int32Array, count: number): void {
    const { correlation, predictors, errors } = this;
    this.correlate(samples, count);
    errors[0] = correlation[0]!;
    // Levinson and Durbin's recursion.
    let order = 0;
    for (; order < Math.min(MAX_LPC_ORDER, count - 1) && errors[order]! > 0; order++) {
      const lower = predictors[order]!;
      const higher = predictors[order + 1]!;
      let unexplained = correlation[order + 1]!;
      for (let tap = 0; tap < order; tap++) unexplained -= lower[tap]! * correlation[order - tap]!;
      const reflection = unexplained / errors[order]!;
      for (let tap = 0; tap < order; tap++) higher[tap] = lower[tap]! - reflection * lower[order - 1 - tap]!;
      higher[order] = reflection;
      errors[order + 1] = errors[order]! * (1 - reflection * reflection);
    }
    this.maxOrder = order;
  }

  /** The order whose error promises the fewest bits, where each further tap costs `tapBits`. */
  likeliestOrder(count: number, tapBits: number): number {
    let best = 0;
    let fewestBits = Infinity;
    for (let order = 1; order <= this.maxOrder; order++) {
      const bits = (count / 2) * Math.log2(this.errors[order]!) + order * tapBits;
      if (bits < fewestBits) [best, fewestBits] = [order, bits];
    }
    return best;
  }

  /** Sets `coefficients` and `shift`, or gives false if the predictor cannot be stored. */
  quantize(order: number): boolean {
    const predictor = this.predictors[order]!;
    const limit = 2 ** (COEFFICIENT_BITS - 1) - 1;
    let largest = 0;
    for (let tap = 0; tap < order; tap++) largest = Math.max(largest, Math.abs(predictor[tap]!));
    this.shift = Math.min(Shift.MAX, Math.floor(Math.log2((limit - 1) / largest)));
    if (order === 0 || !(this.shift >= Shift.MIN)) return false;
    // Each rounding error goes to the next tap, which keeps the gain at low frequencies right.
    for (let tap = 0, carried = 0; tap < order; tap++) {
      carried += predictor[tap]! * (1 << this.shift);
      carried -= this.coefficients[tap] = Math.round(carried);
    }
    return true;
  }

  private correlate(samples: Int32Array, count: number): void {
    const { window, windowed } = this;
    if (count !== this.windowFrames) {
      for (let index = 0; index < count; index++) window[index] = this.windowAt((2 * index + 1) / count - 1);
      this.windowFrames = count;
    }
    for (let index = 0; index < count; index++) windowed[index] = samples[index]! * window[index]!;
    for (let lag = 0; lag <= MAX_LPC_ORDER; lag++) {
      let sum = 0;
      for (let index = lag; index < count; index++) sum += windowed[index]! * windowed[index - lag]!;
      this.correlation[lag] = sum;
    }
  }
}
