// The noise for substituted bands (ISO 14496-3, 4.6.13). It depends on the packet alone, so a seek repeats it.
import { Bits, wordAt } from '../dsp/bits';
import { add, mul, reverse, scaleLines } from '../dsp/vector';
import { Span } from '../span';

/** 2^64 over the golden ratio. */
const MIXER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

/** Four xorshift generators. */
let generators = i32x4.splat(0);
let isSeeded = false;

/** The bit reader has a new packet. */
export function restartNoise(): void {
  isSeeded = false;
}

/** Fills a band so that the root of its energy is `gain`. */
export function fillWithNoise(lines: Span<f32>, start: i32, end: i32, gain: f32): void {
  let state = isSeeded ? generators : seedFromPacket();
  let energies = f32x4.splat(0);
  for (let line = start; line < end; line += 4) {
    state = v128.xor(state, i32x4.shl(state, 13));
    state = v128.xor(state, i32x4.shr_u(state, 17));
    state = v128.xor(state, i32x4.shl(state, 5));
    const values = f32x4.convert_i32x4_s(state);
    lines.setVector(line, values);
    energies = add(energies, mul(values, values));
  }
  energies = add(energies, reverse(energies));
  scaleLines(lines, start, end, gain / sqrt<f32>(f32x4.extract_lane(energies, 0) + f32x4.extract_lane(energies, 1)));
  generators = state;
  isSeeded = true;
}

function seedFromPacket(): v128 {
  let hash = MIXER;
  for (let position = 0; position < Bits.end; position += 64) hash = mix(hash ^ wordAt(Bits.origin, position));
  // A generator would never leave zero.
  return v128.or(i64x2.replace_lane(i64x2.splat(hash), 1, mix(hash)), i32x4.splat(1));
}

// @inline
function mix(value: u64): u64 {
  return rotl<u64>(value * MIXER, 32);
}
