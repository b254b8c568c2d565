import { add, loadColumns, mul, reverse, storeColumns, sub } from '../dsp/vector';
import { allocate, Span } from '../span';
import { dct32 } from './dct-32';
import { windowCoefficient } from './synthesis-window';

export const SUBBANDS = 32;
const MAX_SLOTS = 36;
/** The window reaches so many slots back. */
const PAST_SLOTS = 15;
/** A slot's DCT is kept as lines 16 up to 31, lines 16 down to 1, and line 0, filled up to a whole vector. */
const FALLING = 16;
const LINE_0 = 32;
const ROW = 36;

/** For each four of samples 0 to 15, their coefficients at each of the 16 distances in time. */
const WINDOW = allocate<v128>(4 * 16);
/** Those of sample 16, which has them only at odd distances. */
const MIDDLE_WINDOW = allocate<f32>(8);
const laneLines = allocate<v128>(SUBBANDS);

export function preparePolyphase(): void {
  const coefficients = changetype<Span<f32>>(WINDOW);
  for (let distance = 0; distance < 16; distance++) {
    for (let sample = 0; sample < 16; sample++) {
      coefficients[64 * (sample >> 2) + 4 * distance + (sample & 3)] = windowCoefficient(32 * distance + sample);
    }
    if (distance & 1) MIDDLE_WINDOW[distance >> 1] = windowCoefficient(32 * distance + 16);
  }
}

/** The synthesis filter bank of one channel (ISO 11172-3, figure A.2). */
export class Polyphase {
  /** The input: a slot of 32 subband samples after another. */
  subbands: Span<f32> = allocate<f32>(MAX_SLOTS * SUBBANDS);
  /** The output, and one more that `applyWindow` spoils. */
  samples: Span<f32> = allocate<f32>(MAX_SLOTS * SUBBANDS + 1);
  private history: Span<f32> = allocate<f32>((PAST_SLOTS + MAX_SLOTS) * ROW);

  reset(): void {
    this.history.clear(PAST_SLOTS * ROW);
  }

  silenceInput(): void {
    this.subbands.clear(MAX_SLOTS * SUBBANDS);
  }

  /** Makes 32 samples of each slot. */
  synthesize(slots: i32): void {
    const rows = this.history.from(PAST_SLOTS * ROW);
    for (let slot = 0; slot < slots; slot += 4)
      transformSlots(this.subbands.from(slot * SUBBANDS), rows.from(slot * ROW));
    for (let slot = 0; slot < slots; slot++) applyWindow(rows.from(slot * ROW), this.samples.from(slot * SUBBANDS));
    this.history.copy(this.history.from(slots * ROW), PAST_SLOTS * ROW);
  }
}

/** Four at a time. */
function transformSlots(subbands: Span<f32>, rows: Span<f32>): void {
  const lines = laneLines;
  for (let subband = 0; subband < SUBBANDS; subband += 4)
    loadColumns(subbands.from(subband), SUBBANDS, lines.from(subband));
  dct32(lines);
  for (let at = 0; at < 16; at += 4) {
    const rising = lines.from(16 + at);
    const falling = lines.from(16 - at);
    storeColumns(rising[0], rising[1], rising[2], rising[3], rows.from(at), ROW);
    storeColumns(falling[0], falling[-1], falling[-2], falling[-3], rows.from(FALLING + at), ROW);
  }
  for (let slot = 0; slot < 4; slot++) rows[slot * ROW + LINE_0] = changetype<Span<f32>>(lines)[slot];
}

/**
 * Sample n and its partner, 32 - n, come from the same two lines: 16 + n at even distances in time, and 16 - n at odd
 * ones. They also have the same 16 coefficients, in opposite orders.
 */
function applyWindow(row: Span<f32>, samples: Span<f32>): void {
  for (let sample = 0; sample < 16; sample += 4) {
    const window = WINDOW.from(4 * sample);
    const lines = row.from(sample);
    let own = f32x4.splat(0);
    let partner = own;
    for (let near = 0, far = 14; near < far; near += 2, far -= 2) {
      const nearEven = lines.vector(-near * ROW);
      const nearOdd = lines.vector(FALLING - (near + 1) * ROW);
      const farEven = lines.vector(-far * ROW);
      const farOdd = lines.vector(FALLING - (far + 1) * ROW);
      const ownNear = sub(mul(window[near], nearEven), mul(window[near + 1], nearOdd));
      const ownFar = sub(mul(window[far], farEven), mul(window[far + 1], farOdd));
      const partnerNear = add(mul(window[far + 1], nearEven), mul(window[far], nearOdd));
      const partnerFar = add(mul(window[near + 1], farEven), mul(window[near], farOdd));
      own = add(own, add(ownNear, ownFar));
      partner = add(partner, add(partnerNear, partnerFar));
    }
    samples.setVector(sample, own);
    // Sample 0 has no partner. What stands in for one lands on the next slot, which is yet to be written.
    samples.setVector(29 - sample, reverse(partner));
  }
  let middle: f32 = 0;
  for (let tap = 0; tap < 8; tap++) middle -= MIDDLE_WINDOW[tap] * row[LINE_0 - (2 * tap + 1) * ROW];
  samples[16] = middle;
}

/** By channel. */
export const banks = allocate<Polyphase>(2);
