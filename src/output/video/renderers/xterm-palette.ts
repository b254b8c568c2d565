/** The fixed part of the 256-colour palette. The first 16 colours are left out, since themes change them. */
const CUBE = { first: 16, levels: [0, 95, 135, 175, 215, 255] };
const GRAYS = { first: 232, count: 24, darkest: 8, step: 10 };
const SIDE = CUBE.levels.length;

/** For each level, the nearest of the cube's. */
const CUBE_STEPS = Uint8Array.from({ length: 256 }, (_, level) =>
  CUBE.levels.findIndex((own, step) => 2 * level <= own + (CUBE.levels[step + 1] ?? Infinity)),
);

/** 0xRRGGBB by index. */
export const PALETTE_COLORS = Int32Array.from({ length: 256 }, (_, index) => {
  if (index >= GRAYS.first) return (GRAYS.darkest + GRAYS.step * (index - GRAYS.first)) * 0x010101;
  const level = (place: number): number => CUBE.levels[Math.floor((index - CUBE.first) / place) % SIDE] ?? 0;
  return (level(SIDE * SIDE) << 16) | (level(SIDE) << 8) | level(1);
});

export function nearestPaletteIndex(color: number): number {
  const red = color >> 16;
  const green = (color >> 8) & 0xff;
  const blue = color & 0xff;
  const inCube = CUBE.first + (CUBE_STEPS[red]! * SIDE + CUBE_STEPS[green]!) * SIDE + CUBE_STEPS[blue]!;
  const grayStep = Math.round(((red + green + blue) / 3 - GRAYS.darkest) / GRAYS.step);
  const gray = GRAYS.first + Math.min(Math.max(grayStep, 0), GRAYS.count - 1);
  return distance(gray, red, green, blue) < distance(inCube, red, green, blue) ? gray : inCube;
}

function distance(index: number, red: number, green: number, blue: number): number {
  const color = PALETTE_COLORS[index]!;
  return ((color >> 16) - red) ** 2 + (((color >> 8) & 0xff) - green) ** 2 + ((color & 0xff) - blue) ** 2;
}
