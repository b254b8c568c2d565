import { SYNTHESIS_WINDOW } from './synthesis-window.js';

export const SUBBANDS = 32;
const MAX_SLOTS = 36;
/** The window reaches so many slots back. */
const PAST_SLOTS = 15;
const ROW = PAST_SLOTS + MAX_SLOTS;

/** What the differences are scaled by when a DCT of `size` is split into two of half the size. */
const splitFactors = (size: number): Float64Array =>
  Float64Array.from({ length: size / 2 }, (_, index) => 0.5 / Math.cos((Math.PI * (2 * index + 1)) / (2 * size)));
const SPLITS = Float64Array.from([32, 16, 8, 4].flatMap((size) => [...splitFactors(size)]));
const quarters = new Float64Array(SUBBANDS);

/** The synthesis filter bank of one channel (ISO 11172-3, figure A.2). */
export class Polyphase {
  /** The input: a slot of 32 subband samples after another. */
  readonly subbands = new Float64Array(MAX_SLOTS * SUBBANDS);
  /** For each line of the slots' DCTs, its values over time. Line 32 is always zero. */
  private readonly history = new Float64Array((SUBBANDS + 1) * ROW);

  reset(): void {
    this.history.fill(0);
  }

  /** Writes 32 samples for each slot, `step` apart. */
  synthesize(slots: number, output: Float32Array, to: number, step: number): void {
    const { subbands, history } = this;
    for (let slot = 0; slot < slots; slot++) dct32(subbands, slot * SUBBANDS, history, PAST_SLOTS + slot);
    for (let phase = 0; phase <= SUBBANDS / 2; phase++) applyWindow(history, phase, slots, output, to, step);
    // What this moves across the end of a row lands where the next slots will be written.
    history.copyWithin(0, slots, SUBBANDS * ROW);
  }
}

/** A DCT-II, split twice into sums and differences, which leaves four of 8 points. It writes a column of `output`. */
function dct32(input: Float64Array, from: number, output: Float64Array, to: number): void {
  const parts = quarters;
  const splits = SPLITS;
  for (let index = 0; index < 8; index++) {
    const first = input[from + index]!;
    const second = input[from + 15 - index]!;
    const third = input[from + 16 + index]!;
    const fourth = input[from + 31 - index]!;
    const outer = (first - fourth) * splits[index]!;
    const inner = (second - third) * splits[15 - index]!;
    const factor = splits[16 + index]!;
    parts[index] = first + fourth + (second + third);
    parts[8 + index] = (first + fourth - (second + third)) * factor;
    parts[16 + index] = outer + inner;
    parts[24 + index] = (outer - inner) * factor;
  }
  for (let at = 0; at < 32; at += 8) {
    const sum0 = parts[at]! + parts[at + 7]!;
    const sum1 = parts[at + 1]! + parts[at + 6]!;
    const sum2 = parts[at + 2]! + parts[at + 5]!;
    const sum3 = parts[at + 3]! + parts[at + 4]!;
    const diff0 = (parts[at]! - parts[at + 7]!) * splits[24]!;
    const diff1 = (parts[at + 1]! - parts[at + 6]!) * splits[25]!;
    const diff2 = (parts[at + 2]! - parts[at + 5]!) * splits[26]!;
    const diff3 = (parts[at + 3]! - parts[at + 4]!) * splits[27]!;
    const evenOuter = (sum0 - sum3) * splits[28]!;
    const evenInner = (sum1 - sum2) * splits[29]!;
    const oddOuter = (diff0 - diff3) * splits[28]!;
    const oddInner = (diff1 - diff2) * splits[29]!;
    const even3 = (evenOuter - evenInner) * Math.SQRT1_2;
    const odd3 = (oddOuter - oddInner) * Math.SQRT1_2;
    const odd2 = (diff0 + diff3 - (diff1 + diff2)) * Math.SQRT1_2;
    const odd1 = oddOuter + oddInner + odd3;
    parts[at] = sum0 + sum3 + (sum1 + sum2);
    parts[at + 1] = diff0 + diff3 + (diff1 + diff2) + odd1;
    parts[at + 2] = evenOuter + evenInner + even3;
    parts[at + 3] = odd1 + odd2;
    parts[at + 4] = (sum0 + sum3 - (sum1 + sum2)) * Math.SQRT1_2;
    parts[at + 5] = odd2 + odd3;
    parts[at + 6] = even3;
    parts[at + 7] = odd3;
  }
  // An odd line is the sum of two neighbours in the DCT of the differences, so this runs from the top down.
  const row = ROW;
  for (let index = 7, evenAbove = 0, oddAbove = 0, innerAbove = 0; index >= 0; index--) {
    const at = to + 4 * index * row;
    const even = parts[8 + index]!;
    const odd = parts[16 + index]!;
    const inner = parts[24 + index]!;
    output[at] = parts[index]!;
    output[at + row] = odd + (inner + innerAbove);
    output[at + 2 * row] = even + evenAbove;
    output[at + 3 * row] = oddAbove + (inner + innerAbove);
    evenAbove = even;
    oddAbove = odd;
    innerAbove = inner;
  }
}

/**
 * Makes samples `phase` and 32 - `phase` of every slot. Both come from the same two lines, one at even and one at odd
 * distances in time, and from the same 16 coefficients, which the loop therefore holds in variables.
 */
function applyWindow(
  history: Float64Array,
  phase: number,
  slots: number,
  output: Float32Array,
  to: number,
  step: number,
): void {
  const window = SYNTHESIS_WINDOW;
  const a0 = window[phase]!;
  const b0 = window[phase + 32]!;
  const a1 = window[phase + 64]!;
  const b1 = window[phase + 96]!;
  const a2 = window[phase + 128]!;
  const b2 = window[phase + 160]!;
  const a3 = window[phase + 192]!;
  const b3 = window[phase + 224]!;
  const a4 = window[phase + 256]!;
  const b4 = window[phase + 288]!;
  const a5 = window[phase + 320]!;
  const b5 = window[phase + 352]!;
  const a6 = window[phase + 384]!;
  const b6 = window[phase + 416]!;
  const a7 = window[phase + 448]!;
  const b7 = window[phase + 480]!;
  const evenRow = (16 + phase) * ROW + PAST_SLOTS;
  const oddRow = (16 - phase) * ROW + PAST_SLOTS;
  // Sample 0 has no partner: it is written twice, and its own value comes last.
  const toPartner = phase === 0 ? 0 : (32 - 2 * phase) * step;
  for (let slot = 0, at = to + phase * step; slot < slots; slot++, at += 32 * step) {
    let even = history[evenRow + slot]!;
    let odd = history[oddRow + slot - 1]!;
    let own = a0 * even - b0 * odd;
    let partner = b7 * even + a7 * odd;
    even = history[evenRow + slot - 2]!;
    odd = history[oddRow + slot - 3]!;
    own += a1 * even - b1 * odd;
    partner += b6 * even + a6 * odd;
    even = history[evenRow + slot - 4]!;
    odd = history[oddRow + slot - 5]!;
    own += a2 * even - b2 * odd;
    partner += b5 * even + a5 * odd;
    even = history[evenRow + slot - 6]!;
    odd = history[oddRow + slot - 7]!;
    own += a3 * even - b3 * odd;
    partner += b4 * even + a4 * odd;
    even = history[evenRow + slot - 8]!;
    odd = history[oddRow + slot - 9]!;
    own += a4 * even - b4 * odd;
    partner += b3 * even + a3 * odd;
    even = history[evenRow + slot - 10]!;
    odd = history[oddRow + slot - 11]!;
    own += a5 * even - b5 * odd;
    partner += b2 * even + a2 * odd;
    even = history[evenRow + slot - 12]!;
    odd = history[oddRow + slot - 13]!;
    own += a6 * even - b6 * odd;
    partner += b1 * even + a1 * odd;
    even = history[evenRow + slot - 14]!;
    odd = history[oddRow + slot - 15]!;
    own += a7 * even - b7 * odd;
    partner += b0 * even + a0 * odd;
    output[at + toPartner] = partner;
    output[at] = own;
  }
}
