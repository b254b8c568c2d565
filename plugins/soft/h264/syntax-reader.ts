import { BitReader } from '../../../src/foundation/bit-reader.js';
import { readExpGolomb } from '../../../src/media/codec-config/nal-syntax.js';
import { damaged } from '../refusals.js';

const MAX_INT_32 = 2 ** 31 - 1;

/** 7.2: reads the syntax elements of an RBSP. A value outside its range throws a `malformed` MediaError. */
export class SyntaxReader extends BitReader {
  /** The position of rbsp_stop_one_bit. */
  readonly stopBit: number;

  constructor(
    readonly rbsp: Uint8Array,
    private readonly name: string,
  ) {
    super(rbsp, name);
    const last = rbsp.findLastIndex((byte) => byte !== 0);
    const byte = rbsp[last] ?? 1;
    this.stopBit = last * 8 + Math.clz32(byte & -byte) - 24;
  }

  /** In bits. */
  get position(): number {
    return this.rbsp.length * 8 - this.remainingBits;
  }

  get hasMoreData(): boolean {
    return this.position < this.stopBit;
  }

  /** ue(v) */
  unsigned(max = 2 * MAX_INT_32): number {
    return this.within(0, max, readExpGolomb(this));
  }

  /** se(v) */
  signed(min = -MAX_INT_32, max = MAX_INT_32): number {
    const code = this.unsigned();
    return this.within(min, max, code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2);
  }

  within(min: number, max: number, value: number): number {
    if (value >= min && value <= max) return value;
    throw damaged(`${this.name} has a value out of range`);
  }
}
