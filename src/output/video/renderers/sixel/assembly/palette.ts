// Pixels are 0xRRGGBB here, as in the rest of the renderer.
const MAX_COLORS = 256;
/** The table of nearest colours has 64 steps a channel. */
const TABLE_BYTES = 2 << 18;
/** Pads the palette to whole vectors, farther from any colour than another colour is. */
const FAR_LEVEL = 1000;
/** 2^32 over the golden ratio. Its multiples spread evenly, and line up with no pattern in the picture. */
const GOLDEN_STEP: u32 = 0x9e3779b9;

/** For each key, 1 more than the index of the nearest colour, as u16. It is filled as colours turn up. */
const nearest = heap.alloc(TABLE_BYTES);
/** For each colour two i16: red and green in one array, blue and 0 in the other. */
const redGreens = heap.alloc(4 * MAX_COLORS);
const blues = heap.alloc(4 * MAX_COLORS);
let colorCount = 0;

// @inline
function redAndGreen(color: u32): u32 {
  return (color >> 16) | ((color & 0xff00) << 8);
}

export function setPalette(colors: usize, count: i32): void {
  colorCount = count;
  memory.fill(nearest, 0, TABLE_BYTES);
  for (let index = 0; index < MAX_COLORS; index++) {
    const color = index < count ? load<u32>(colors + 4 * index) : 0;
    store<u32>(redGreens + 4 * index, redAndGreen(color));
    store<u32>(blues + 4 * index, index < count ? color & 0xff : FAR_LEVEL);
  }
}

// @inline
function keysOf(colors: v128): v128 {
  const blue = v128.and(i32x4.shr_u(colors, 2), i32x4.splat(0x3f));
  const green = v128.and(i32x4.shr_u(colors, 4), i32x4.splat(0xfc0));
  return v128.or(v128.or(blue, green), v128.and(i32x4.shr_u(colors, 6), i32x4.splat(0x3f000)));
}

/** Searches for the colour in the middle of the key's steps. */
function learn(key: u32): u32 {
  const color = ((key & 0x3f000) << 6) | ((key & 0xfc0) << 4) | ((key & 0x3f) << 2) | 0x020202;
  const redGreen = i32x4.splat(redAndGreen(color));
  const blue = i32x4.splat(color & 0xff);
  let indexes = i32x4(0, 1, 2, 3);
  // A distance with its index in the low byte, so that the least of them names the nearest colour.
  let least = i32x4.splat(i32.MAX_VALUE);
  for (let at = 0; at < 4 * colorCount; at += 16) {
    const gaps = i16x8.sub(v128.load(redGreens + at), redGreen);
    const blueGaps = i16x8.sub(v128.load(blues + at), blue);
    const distances = i32x4.add(i32x4.dot_i16x8_s(gaps, gaps), i32x4.dot_i16x8_s(blueGaps, blueGaps));
    least = i32x4.min_s(least, v128.or(i32x4.shl(distances, 8), indexes));
    indexes = i32x4.add(indexes, i32x4.splat(4));
  }
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  const entry = (min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1)) & 0xff) + 1;
  store<u16>(nearest + 2 * key, entry);
  return entry;
}

// @inline
function indexOf(key: u32): u32 {
  const entry: u32 = load<u16>(nearest + 2 * key);
  return (entry ? entry : learn(key)) - 1;
}

export function sampleColors(pixels: usize, pixelCount: u32, to: usize, count: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const pixel = count === pixelCount ? index : u32((u64(index * GOLDEN_STEP) * pixelCount) >> 32);
    store<u32>(to + 4 * index, bswap(load<u32>(pixels + 3 * pixel)) >> 8);
  }
}

export function meanSquaredError(colors: usize, count: i32): f64 {
  let sum: f64 = 0;
  for (let at = 0; at < 4 * count; at += 4) {
    const color = load<i32>(colors + at);
    const entry: usize = 4 * indexOf(i32x4.extract_lane(keysOf(i32x4.splat(color)), 0));
    const red = load<i16>(redGreens + entry) - (color >> 16);
    const green = load<i16>(redGreens + entry, 2) - ((color >> 8) & 0xff);
    const blue = load<i16>(blues + entry) - (color & 0xff);
    sum += red * red + green * green + blue * blue;
  }
  return sum / (3 * count);
}

export function indexRow(pixels: usize, width: usize, dither: usize, to: usize): void {
  const offsets = v128.load(dither);
  const half = i8x16.splat(-128);
  const toColors = i8x16(2, 1, 0, -1, 5, 4, 3, -1, 8, 7, 6, -1, 11, 10, 9, -1);
  for (const end = to + width; to < end; to += 4, pixels += 12) {
    // Only signed bytes can take an offset of either sign and saturate.
    const signed = v128.xor(i8x16.swizzle(v128.load(pixels), toColors), half);
    const keys = keysOf(v128.xor(i8x16.add_sat_s(signed, offsets), half));
    store<u8>(to, indexOf(i32x4.extract_lane(keys, 0)));
    store<u8>(to, indexOf(i32x4.extract_lane(keys, 1)), 1);
    store<u8>(to, indexOf(i32x4.extract_lane(keys, 2)), 2);
    store<u8>(to, indexOf(i32x4.extract_lane(keys, 3)), 3);
  }
}
