import { FlacSubframe } from '../../../src/media/codec-config/flac.js';
import type { BitWriter } from './bit-writer.js';
import { COEFFICIENT_BITS, MAX_LPC_ORDER, type LpcAnalysis } from './lpc-analysis.js';
import { RicePlan } from './rice-plan.js';

const PRECISION_FIELD_BITS = 4;
const SHIFT_FIELD_BITS = 5;
/** The coefficients of each fixed predictor, for the nearest sample first (RFC 9639, 9.2.5). */
const FIXED_PREDICTORS: readonly Int32Array[] = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]].map((row) =>
  Int32Array.from(row),
);

/** Holds one channel of a block, and finds its shortest subframe (RFC 9639, 9.2). */
export class SubframeEncoder {
  /** `plan` changes them. */
  readonly samples: Int32Array;
  /** Of the planned subframe, without its first byte. */
  sizeBits = 0;
  private count = 0;
  private sampleBits = 0;
  private wastedBits = 0;
  private type = 0;
  private order = 0;
  private shift = 0;
  private readonly coefficients = new Int32Array(MAX_LPC_ORDER);
  private residual: RicePlan;
  private trial: RicePlan;

  constructor(
    maxFrames: number,
    private readonly storedBits: number,
    private readonly analyses: readonly LpcAnalysis[],
  ) {
    this.samples = new Int32Array(maxFrames);
    this.residual = new RicePlan(maxFrames);
    this.trial = new RicePlan(maxFrames);
  }

  plan(count: number): void {
    const { samples } = this;
    let usedBits = 0;
    let changedBits = 0;
    for (let index = 0; index < count; index++) {
      usedBits |= samples[index]!;
      changedBits |= samples[index]! ^ samples[0]!;
    }
    const isConstant = changedBits === 0;
    this.count = count;
    this.wastedBits = isConstant ? 0 : 31 - Math.clz32(usedBits & -usedBits);
    this.sampleBits = this.storedBits - this.wastedBits;
    // Both are all warm-up samples, and no residual.
    this.type = isConstant ? FlacSubframe.CONSTANT : FlacSubframe.VERBATIM;
    this.order = isConstant ? 1 : count;
    this.sizeBits = this.wastedBits + this.order * this.sampleBits;
    if (isConstant) return;
    if (this.wastedBits > 0) for (let index = 0; index < count; index++) samples[index]! >>= this.wastedBits;

    for (let order = 0; order < Math.min(count, FIXED_PREDICTORS.length); order++) {
      this.consider(FlacSubframe.FIXED + order, order, FIXED_PREDICTORS[order]!, 0);
    }
    for (const analysis of this.analyses) {
      analysis.analyse(samples, count);
      const order = analysis.likeliestOrder(count, this.sampleBits + COEFFICIENT_BITS);
      if (!analysis.quantize(order)) continue;
      this.consider(FlacSubframe.LPC + order - 1, order, analysis.coefficients, analysis.shift);
    }
  }

  write(writer: BitWriter): void {
    const { type, order, wastedBits } = this;
    writer.bits(type * 2 + Number(wastedBits > 0), 8);
    if (wastedBits > 0) writer.unary(wastedBits - 1);
    for (let index = 0; index < order; index++) writer.bits(this.samples[index]!, this.sampleBits);
    if (type >= FlacSubframe.LPC) {
      writer.bits(COEFFICIENT_BITS - 1, PRECISION_FIELD_BITS);
      writer.bits(this.shift, SHIFT_FIELD_BITS);
      for (let tap = 0; tap < order; tap++) writer.bits(this.coefficients[tap]!, COEFFICIENT_BITS);
    }
    if (type >= FlacSubframe.FIXED) this.residual.write(writer);
  }

  private consider(type: number, order: number, coefficients: Int32Array, shift: number): void {
    const { trial } = this;
    const predictorBits =
      type < FlacSubframe.LPC ? 0 : PRECISION_FIELD_BITS + SHIFT_FIELD_BITS + order * COEFFICIENT_BITS;
    const residualBits = trial.plan(this.samples, this.count, coefficients, order, shift);
    const sizeBits = this.wastedBits + order * this.sampleBits + predictorBits + residualBits;
    if (sizeBits >= this.sizeBits) return;
    this.sizeBits = sizeBits;
    this.type = type;
    this.order = order;
    this.shift = shift;
    this.coefficients.set(coefficients);
    this.trial = this.residual;
    this.residual = trial;
  }
}
