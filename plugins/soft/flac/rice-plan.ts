import type { BitWriter } from './bit-writer.js';

/** The highest that the streamable subset allows. */
const MAX_PARTITION_ORDER = 8;
const PARAMETER_BITS = 4;
const MAX_PARAMETER = 14;
/** The coding method, and the partition order. */
const HEADER_BITS = 2 + 4;

/** A predictor's residual, and the partitions and Rice parameters that code it shortest (RFC 9639, 9.2.7). */
export class RicePlan {
  /** With the sign in the lowest bit. */
  private readonly folded: Int32Array;
  private readonly sums = new Float64Array(1 << MAX_PARTITION_ORDER);
  /** Those of partition order n start at 2^n. */
  private readonly parameters = new Uint8Array(2 << MAX_PARTITION_ORDER);
  private partitionOrder = 0;
  private order = 0;
  private count = 0;

  constructor(maxFrames: number) {
    this.folded = new Int32Array(maxFrames);
  }

  /** Gives the exact number of bits that `write` will take. */
  plan(samples: Int32Array, count: number, coefficients: Int32Array, order: number, shift: number): number {
    const { folded } = this;
    const scale = 1 / (1 << shift);
    this.order = order;
    this.count = count;
    folded.fill(0, 0, order);
    for (let index = order; index < count; index++) {
      let sum = 0;
      for (let tap = 0; tap < order; tap++) sum += coefficients[tap]! * samples[index - 1 - tap]!;
      const residual = (samples[index]! - Math.floor(sum * scale)) | 0;
      folded[index] = (residual << 1) ^ (residual >> 31);
    }
    this.choosePartitions();
    return this.measure();
  }

  write(writer: BitWriter): void {
    const { folded, count, partitionOrder } = this;
    writer.bits(partitionOrder, HEADER_BITS);
    for (let partition = 0, index = this.order; index < count; partition++) {
      const parameter = this.parameters[(1 << partitionOrder) + partition]!;
      writer.bits(parameter, PARAMETER_BITS);
      for (const end = (partition + 1) * (count >> partitionOrder); index < end; index++) {
        writer.unary(folded[index]! >>> parameter);
        writer.bits(folded[index]!, parameter);
      }
    }
  }

  private choosePartitions(): void {
    const { folded, sums, count, order } = this;
    let finest = MAX_PARTITION_ORDER;
    while (finest > 0 && (count % (1 << finest) !== 0 || count >> finest <= order)) finest--;
    for (let partition = 0, index = 0; index < count; partition++) {
      let sum = 0;
      for (const end = index + (count >> finest); index < end; index++) sum += folded[index]!;
      sums[partition] = sum;
    }
    for (let level = finest, fewestBits = Infinity; level >= 0; level--) {
      let bits = 0;
      for (let partition = 0; partition < 1 << level; partition++) {
        if (level < finest) sums[partition] = sums[2 * partition]! + sums[2 * partition + 1]!;
        const length = (count >> level) - (partition === 0 ? order : 0);
        const sum = sums[partition]!;
        const parameter = Math.min(MAX_PARAMETER, Math.max(0, 31 - Math.clz32(sum / length - 0.5)));
        this.parameters[(1 << level) + partition] = parameter;
        // Shifting drops half a step from each value on average, less half a unit.
        bits += PARAMETER_BITS + length * (parameter + 0.5) + (sum + length / 2) / (1 << parameter);
      }
      if (bits < fewestBits) [fewestBits, this.partitionOrder] = [bits, level];
    }
  }

  private measure(): number {
    const { folded, count, partitionOrder } = this;
    let bits = HEADER_BITS;
    for (let partition = 0, index = this.order; index < count; partition++) {
      const parameter = this.parameters[(1 << partitionOrder) + partition]!;
      const end = (partition + 1) * (count >> partitionOrder);
      bits += PARAMETER_BITS + (end - index) * (parameter + 1);
      for (; index < end; index++) bits += folded[index]! >>> parameter;
    }
    return bits;
  }
}
