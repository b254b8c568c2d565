import type { MediaError } from '../../../src/foundation/errors.js';
import { FlacSubframe } from '../../../src/media/codec-config/flac.js';
import { damaged } from '../audio-codec.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { FIXED_PREDICTORS } from './fixed-predictors.js';
import { predict, type Samples } from './prediction.js';

const MAX_ORDER = 32;
/** What one look at the bit reader is sure to give. */
const WORD_BITS = 25;
const INVALID_PRECISION_BITS = 16;

const invalid = (): MediaError => damaged('a FLAC subframe is invalid');

/** Decodes one channel of a frame (RFC 9639, 9.2). */
export class SubframeDecoder {
  private readonly coefficients = new Int32Array(MAX_ORDER);

  constructor(private readonly bits: PacketBits) {}

  decode(samples: Samples, count: number, storedBits: number): void {
    const { bits } = this;
    // With the bit before it, which must be zero.
    const type = bits.read(7);
    const wastedBits = bits.flag() ? readUnary(bits) + 1 : 0;
    const sampleBits = storedBits - wastedBits;
    if (sampleBits <= 0) throw invalid();
    if (type === FlacSubframe.CONSTANT) samples.fill(readSigned(bits, sampleBits), 0, count);
    else if (type === FlacSubframe.VERBATIM) readVerbatim(bits, samples, 0, count, sampleBits);
    else this.decodePredicted(type, samples, count, sampleBits);
    if (wastedBits === 0) return;
    for (let index = 0, scale = 2 ** wastedBits; index < count; index++) samples[index]! *= scale;
  }

  private decodePredicted(type: number, samples: Samples, count: number, sampleBits: number): void {
    const { bits, coefficients } = this;
    const fixed = type >= FlacSubframe.FIXED ? FIXED_PREDICTORS[type - FlacSubframe.FIXED] : undefined;
    const order = fixed ? fixed.length : type - FlacSubframe.LPC + 1;
    if ((!fixed && order < 1) || order > Math.min(MAX_ORDER, count)) throw invalid();
    readVerbatim(bits, samples, 0, order, sampleBits);
    coefficients.fill(0);
    let shift = 0;
    if (fixed) {
      coefficients.set(fixed);
    } else {
      const precisionBits = bits.read(4) + 1;
      shift = readSigned(bits, 5);
      if (precisionBits === INVALID_PRECISION_BITS || shift < 0) throw invalid();
      readVerbatim(bits, coefficients, 0, order, precisionBits);
    }
    readResidual(bits, samples, count, order);
    predict(samples, count, sampleBits, coefficients, order, shift);
  }
}

function readResidual(bits: PacketBits, samples: Samples, count: number, order: number): void {
  const method = bits.read(2);
  const partitionOrder = bits.read(4);
  const partitionFrames = count >> partitionOrder;
  if (method > 1 || partitionFrames << partitionOrder !== count || partitionFrames < order) throw invalid();
  const parameterBits = 4 + method;
  const escape = (1 << parameterBits) - 1;
  for (let from = order, to = partitionFrames; to <= count; from = to, to += partitionFrames) {
    const parameter = bits.read(parameterBits);
    if (parameter === escape) readVerbatim(bits, samples, from, to, bits.read(5));
    else readRice(bits, samples, from, to, parameter);
  }
}

function readRice(bits: PacketBits, samples: Samples, from: number, to: number, parameter: number): void {
  let position = bits.positionBits;
  for (let index = from; index < to; index++) {
    const word = bits.wordAt(position);
    const zeros = Math.clz32(word);
    const length = zeros + parameter + 1;
    let folded: number;
    if (length <= WORD_BITS) {
      // The one that ends the zeros is read along with the low bits, and so stands in for one of them.
      folded = (((zeros - 1) << parameter) + (word >>> (32 - length))) | 0;
      position = (position + length) | 0;
    } else {
      bits.positionBits = position;
      folded = (readUnary(bits) << parameter) | (readSigned(bits, parameter) & ((1 << parameter) - 1));
      position = bits.positionBits;
    }
    samples[index] = (folded >>> 1) ^ -(folded & 1);
  }
  bits.positionBits = position;
}

function readVerbatim(bits: PacketBits, samples: Samples, from: number, to: number, sampleBits: number): void {
  for (let index = from; index < to; index++) samples[index] = readSigned(bits, sampleBits);
}

/** Of 0 to 33 bits. */
function readSigned(bits: PacketBits, count: number): number {
  if (count > WORD_BITS) return readSigned(bits, count - 16) * 2 ** 16 + bits.read(16);
  return (bits.read(count) << (32 - count)) >> (32 - count);
}

/** Counts the zeros before a one. */
function readUnary(bits: PacketBits): number {
  for (let total = 0; !bits.isOverrun; total += WORD_BITS) {
    const zeros = Math.clz32(bits.peekWord());
    bits.skip(Math.min(zeros + 1, WORD_BITS));
    if (zeros < WORD_BITS) return total + zeros;
  }
  throw damaged('a FLAC frame is cut short');
}
