const MAX_LEVEL: f32 = 255;
/** Adding it leaves a small float's nearest integer in the low bits, for less than a conversion costs. */
const ROUNDER: f32 = 12582912;

export function mixRow(
  first: usize,
  second: usize,
  third: usize,
  chromaShift: i32,
  mix: usize,
  width: usize,
  to: usize,
): void {
  const firstFactor = v128.load32_splat(mix);
  const secondFactor = v128.load32_splat(mix, 4);
  const thirdFactor = v128.load32_splat(mix, 8);
  const offset = v128.load32_splat(mix, 12);
  const step: usize = 16 << chromaShift;
  for (let x: usize = 0, at: usize = 0; x < 4 * width; x += step, at += 16) {
    const chroma = f32x4.add(
      f32x4.add(f32x4.mul(v128.load(second + at), secondFactor), offset),
      f32x4.mul(v128.load(third + at), thirdFactor),
    );
    const luma = f32x4.mul(v128.load(first + x), firstFactor);
    if (chromaShift === 0) {
      v128.store(to + x, f32x4.add(luma, chroma));
    } else {
      const nextLuma = f32x4.mul(v128.load(first + x, 16), firstFactor);
      v128.store(to + x, f32x4.add(luma, f32x4.shuffle(chroma, chroma, 0, 0, 1, 1)));
      v128.store(to + x, f32x4.add(nextLuma, f32x4.shuffle(chroma, chroma, 2, 2, 3, 3)), 16);
    }
  }
}

// @inline
function levelsAt(from: usize, scale: v128, rounder: v128): v128 {
  return i32x4.sub(f32x4.add(f32x4.mul(v128.load(from), scale), rounder), rounder);
}

export function packRow(red: usize, green: usize, blue: usize, width: usize, to: usize, step: isize): void {
  const scale = f32x4.splat(MAX_LEVEL);
  const rounder = f32x4.splat(ROUNDER);
  const interleave = i8x16(0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, 12, 12, 12, 12);
  // The bytes overwrite the reds, behind those that are still to be read.
  for (let x: usize = 0; x < width; x += 4) {
    const blues = levelsAt(blue + 4 * x, scale, rounder);
    const levels = i8x16.narrow_i16x8_u(
      i16x8.narrow_i32x4_s(levelsAt(red + 4 * x, scale, rounder), levelsAt(green + 4 * x, scale, rounder)),
      i16x8.narrow_i32x4_s(blues, blues),
    );
    v128.store(red + 3 * x, i8x16.swizzle(levels, interleave));
  }
  if (step === 3) {
    memory.copy(to, red, 3 * width);
    return;
  }
  for (let from = red; from < red + 3 * width; from += 3, to += step) {
    store<u16>(to, load<u16>(from));
    store<u8>(to, load<u8>(from, 2), 2);
  }
}
