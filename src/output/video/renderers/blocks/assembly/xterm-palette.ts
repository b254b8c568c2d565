// The fixed part of the 256-colour palette. The first 16 colours are left out, since themes change them.
const FIRST_IN_CUBE = 16;
const SIDE = 6;
const FIRST_GRAY = 232;
const GRAY_COUNT = 24;

/** 0, 95, 135, 175, 215, 255. */
function cubeLevel(step: i32): i32 {
  return step ? 55 + 40 * step : 0;
}

function nearestCubeStep(level: i32): i32 {
  return level < 48 ? 0 : max(1, (level - 36) / 40);
}

/** As 0xRRGGBB. The grays are 8, 18, and so on. */
export function paletteColor(index: i32): i32 {
  if (index >= FIRST_GRAY) return (8 + 10 * (index - FIRST_GRAY)) * 0x010101;
  const place = index - FIRST_IN_CUBE;
  return (cubeLevel(place / (SIDE * SIDE)) << 16) | (cubeLevel((place / SIDE) % SIDE) << 8) | cubeLevel(place % SIDE);
}

function distance(index: i32, red: i32, green: i32, blue: i32): i32 {
  const color = paletteColor(index);
  red -= color >> 16;
  green -= (color >> 8) & 0xff;
  blue -= color & 0xff;
  return red * red + green * green + blue * blue;
}

export function nearestPaletteIndex(color: i32): i32 {
  const red = color >> 16;
  const green = (color >> 8) & 0xff;
  const blue = color & 0xff;
  const inCube = FIRST_IN_CUBE + (nearestCubeStep(red) * SIDE + nearestCubeStep(green)) * SIDE + nearestCubeStep(blue);
  // The step of the mean level, rounded: (sum / 3 - 8) / 10 + 1 / 2.
  const gray = FIRST_GRAY + min((red + green + blue - 9) / 30, GRAY_COUNT - 1);
  return distance(gray, red, green, blue) < distance(inCube, red, green, blue) ? gray : inCube;
}
