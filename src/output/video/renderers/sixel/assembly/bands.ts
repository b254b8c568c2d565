// A band is first spread out as a line of sixels for each colour. Each line is then written as runs, and cleared.
const BAND_ROWS = 6;
const MAX_COLORS = 256;
/** Columns are searched for the ends of runs so many at a time. */
const STRETCH: usize = 64;

const EMPTY = 0x3f; // ?
const REPEAT = 0x21; // !
const COLOR = 0x23; // #
const BAND_START = 0x24; // $
const ZERO = 0x30;
const MIN_REPEAT: u32 = 4;
const TABULATED_RUNS: u32 = 1000;

/** What leads in a run of each length: its bytes, then their count, and then how often its sixel is written. */
const runForms = heap.alloc(8 * TABULATED_RUNS);
for (let length: u32 = 0; length < TABULATED_RUNS; length++) {
  const form = runForms + 8 * length;
  store<u8>(form, length < MIN_REPEAT ? 0 : putNumber(form, REPEAT, length) - form, 4);
  store<u8>(form, length < MIN_REPEAT ? length : 1, 5);
}

function putNumber(at: usize, introducer: i32, value: u32): usize {
  store<u8>(at, introducer);
  let end = at + 2;
  for (let rest = value; rest >= 10; rest /= 10) end++;
  for (let digit = end - 1; digit > at; digit--, value /= 10) store<u8>(digit, ZERO + (value % 10));
  return end;
}

/** It takes no branch that depends on the picture, for all but very long runs. */
// @inline
function putRun(at: usize, bits: u32, length: u32): usize {
  const sixels = (EMPTY + bits) * 0x01010101;
  if (length >= TABULATED_RUNS) {
    at = putNumber(at, REPEAT, length);
    store<u8>(at, sixels);
    return at + 1;
  }
  const form = runForms + 8 * length;
  store<u32>(at, load<u32>(form));
  at += load<u8>(form, 4);
  store<u32>(at, sixels);
  return at + load<u8>(form, 5);
}

/** A bit for each of 16 columns whose sixel differs from the one before. */
// @inline
function changes(columns: usize): u64 {
  return u64(i8x16.bitmask(i8x16.ne(v128.load(columns), v128.load(columns - 1))));
}

/** There is an empty column before each line and after it, so every run has an end. */
// @inline
function lineBytes(width: usize): usize {
  // An odd number of stretches keeps the lines out of each other's place in the cache.
  return ((width / STRETCH + 2) | 1) * STRETCH;
}

export function bandScratchBytes(width: usize): usize {
  return lineBytes(width) * (MAX_COLORS + 1);
}

function putLine(at: usize, color: u32, line: usize, width: usize): usize {
  let runStart = line;
  let bits: u32 = 0;
  for (let stretch = line; stretch <= line + width; stretch += STRETCH) {
    const marks = v128.or(
      v128.or(v128.load(stretch), v128.load(stretch, 16)),
      v128.or(v128.load(stretch, 32), v128.load(stretch, 48)),
    );
    if (!(bits | u32(v128.any_true(marks)))) continue;
    if (runStart === line && bits === 0) at = putNumber(at, COLOR, color);
    let ends =
      changes(stretch) | (changes(stretch + 16) << 16) | (changes(stretch + 32) << 32) | (changes(stretch + 48) << 48);
    for (; ends; ends &= ends - 1) {
      const end = stretch + usize(ctz(ends));
      at = putRun(at, bits, u32(end - runStart));
      bits = load<u8>(end);
      runStart = end;
    }
    // The last column stays, for the next stretch to compare with.
    const none = i8x16.splat(0);
    v128.store(stretch - 1, none);
    v128.store(stretch + 15, none);
    v128.store(stretch + 31, none);
    v128.store(stretch + 47, none);
  }
  if (runStart === line) return at;
  store<u8>(at, BAND_START);
  return at + 1;
}

export function encodeBand(indexes: usize, width: usize, colorCount: u32, scratch: usize, to: usize): usize {
  const stride = lineBytes(width);
  const lines = scratch + STRETCH;
  for (let bit = 1; bit < 1 << BAND_ROWS; bit <<= 1, indexes += width) {
    for (let x: usize = 0; x < width; x++) {
      const sixel = lines + usize(load<u8>(indexes + x)) * stride + x;
      store<u8>(sixel, load<u8>(sixel) | bit);
    }
  }
  for (let color: u32 = 0; color < colorCount; color++) to = putLine(to, color, lines + stride * color, width);
  return to;
}
