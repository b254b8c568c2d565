// One channel of a frame (RFC 9639, 9.2). A Sample is an i32, but for the side channel of 32-bit sound, which has 33 bits.
import { Bits, WORD_BITS, wordAt } from '../dsp/bits';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { MAX_ORDER, predict } from './prediction';

/** The order adds to the last two. */
const enum Type {
  CONSTANT = 0,
  VERBATIM = 1,
  FIXED = 8,
  LPC = 31,
}
const MAX_FIXED_ORDER = 4;
const INVALID_PRECISION_BITS = 16;
/** Two codes of this length fit in what one look at the bit reader gives. */
const SHORT_CODE_BITS = WORD_BITS / 2;
const INVALID = 'a FLAC subframe is invalid';

/** For the nearest sample first. */
const coefficients = allocate<i64>(MAX_ORDER);

export function decodeSubframe<Sample extends number>(samples: Span<Sample>, count: i32, storedBits: i32): void {
  // With the bit before it, which must be zero.
  const type = Bits.read(7);
  const wastedBits = Bits.flag() ? readUnary() + 1 : 0;
  const sampleBits = storedBits - wastedBits;
  if (sampleBits <= 0) reject(INVALID);
  if (type === Type.CONSTANT) {
    const value = <Sample>Bits.readSigned(sampleBits);
    for (let index = 0; index < count; index++) samples[index] = value;
  } else if (type === Type.VERBATIM) {
    readVerbatim(samples, 0, count, sampleBits);
  } else {
    decodePredicted(type, samples, count, sampleBits);
  }
  if (wastedBits === 0) return;
  for (let index = 0; index < count; index++) samples[index] = <Sample>((<i64>samples[index]) << wastedBits);
}

function decodePredicted<Sample extends number>(type: i32, samples: Span<Sample>, count: i32, sampleBits: i32): void {
  const isFixed = type <= Type.LPC;
  const order = type - (isFixed ? Type.FIXED : Type.LPC);
  if (order < 0 || order > min(isFixed ? MAX_FIXED_ORDER : MAX_ORDER, count)) reject(INVALID);
  readVerbatim(samples, 0, order, sampleBits);
  coefficients.clear(MAX_ORDER);
  let shift = 0;
  if (isFixed) {
    // A fixed predictor undoes so many differences, and so has binomial coefficients of alternating sign (9.2.5).
    for (let tap = 0, weight = -1; tap < order; tap++) {
      weight = (-weight * (order - tap)) / (tap + 1);
      coefficients[tap] = weight;
    }
  } else {
    const precisionBits = Bits.read(4) + 1;
    shift = <i32>Bits.readSigned(5);
    if (precisionBits === INVALID_PRECISION_BITS || shift < 0) reject(INVALID);
    readVerbatim(coefficients, 0, order, precisionBits);
  }
  readResidual(samples, count, order);
  predict(samples, count, coefficients, order, shift);
}

function readResidual<Sample extends number>(samples: Span<Sample>, count: i32, order: i32): void {
  const method = Bits.read(2);
  const partitionOrder = Bits.read(4);
  const partitionFrames = count >> partitionOrder;
  if (method > 1 || partitionFrames << partitionOrder !== count || partitionFrames < order) reject(INVALID);
  const parameterBits = 4 + method;
  const escape = (1 << parameterBits) - 1;
  for (let from = order, to = partitionFrames; to <= count; from = to, to += partitionFrames) {
    const parameter = Bits.read(parameterBits);
    if (Bits.isOverrun()) reject('a FLAC frame is cut short');
    if (parameter === escape) readVerbatim(samples, from, to, Bits.read(5));
    else readRice(samples.from(from), samples.from(to), parameter);
  }
}

function readRice<Sample extends number>(first: Span<Sample>, end: Span<Sample>, parameter: i32): void {
  for (let next = first; next !== end;) {
    next = readShortCodes(next, end, parameter);
    if (next === end) return;
    const high = readUnary();
    next[0] = <Sample>unfold((high << parameter) | Bits.read(parameter));
    next = next.from(1);
  }
}

/** Reads Rice codes up to the first long one, as the zeros past the end of the frame are. Gives where it has stopped. */
function readShortCodes<Sample extends number>(first: Span<Sample>, end: Span<Sample>, parameter: i32): Span<Sample> {
  const origin = Bits.origin;
  const leastLength = parameter + 1;
  const step = 1 << parameter;
  let position = Bits.position;
  let next = first;
  // What is left of the word before holds a short code, so the next word is loaded while that is decoded.
  for (let early = wordAt(origin, position); next !== end; next = next.from(1)) {
    const zeros = <i32>clz(early);
    const length = zeros + leastLength;
    if (length > SHORT_CODE_BITS) break;
    // The one that ends the zeros is read along with the low bits, and so stands in for one of them.
    next[0] = <Sample>unfold((zeros - 1) * step + <i32>(early >>> (64 - length)));
    early = wordAt(origin, position) << length;
    position += length;
  }
  Bits.position = position;
  return next;
}

// @inline
function unfold(folded: i32): i32 {
  return (folded >>> 1) ^ -(folded & 1);
}

function readVerbatim<Value extends number>(values: Span<Value>, from: i32, to: i32, valueBits: i32): void {
  for (let index = from; index < to; index++) values[index] = <Value>Bits.readSigned(valueBits);
}

/** Counts the zeros before a one. */
function readUnary(): i32 {
  const start = Bits.position;
  for (; <i32>clz(Bits.peek()) >= WORD_BITS; Bits.position += WORD_BITS) {
    if (Bits.isOverrun()) reject('a FLAC frame is cut short');
  }
  const zeros = <i32>clz(Bits.peek());
  Bits.position += zeros + 1;
  return Bits.position - start - 1;
}
