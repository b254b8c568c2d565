// Chooses which cells to draw, and how.
import { at, LOWER_HALF, moveRight, moveTo, putColors, putGlyph, SPACE, startAt, UPPER_HALF } from './codes';
import { nearestPaletteIndex, paletteColor } from './xterm-palette';

/** Colours are 0xRRGGBB. This one is near no other. */
const UNKNOWN = -1;

let foreground = UNKNOWN;
let background = UNKNOWN;
let tolerance = 0;
let usesPalette: bool = false;

export function beginPicture(to: usize, pictureTolerance: i32, depth: i32): void {
  startAt(to);
  foreground = background = UNKNOWN;
  tolerance = pictureTolerance;
  usesPalette = depth === 8;
}

// @inline
function showable(color: i32): i32 {
  return usesPalette ? paletteColor(nearestPaletteIndex(color)) : color;
}

// @inline
function colorAt(pixel: usize): i32 {
  return bswap(load<i32>(pixel)) >>> 8;
}

// @inline
function isNear(known: i32, wanted: i32): bool {
  const red = abs((known >> 16) - (wanted >> 16));
  const green = abs(((known >> 8) & 0xff) - ((wanted >> 8) & 0xff));
  const blue = abs((known & 0xff) - (wanted & 0xff));
  return red + green + blue <= tolerance && known !== UNKNOWN;
}

/** Of each channel: the bits that both have, and half of those that only one has. */
function average(a: i32, b: i32): i32 {
  return (a & b) + (((a ^ b) & 0xfefefe) >> 1);
}

function draw(cell: usize, glyph: i32, fore: i32, back: i32): void {
  putColors(fore === foreground ? UNKNOWN : fore, back === background ? UNKNOWN : back, usesPalette);
  putGlyph(glyph);
  foreground = fore;
  background = back;
  store<i32>(cell, glyph === UPPER_HALF ? fore : back);
  store<i32>(cell, glyph === LOWER_HALF ? fore : back, 4);
}

/** Picks the glyph that needs the fewest changes of colour. */
function drawCell(cell: usize, upper: i32, lower: i32): void {
  const backIsUpper = isNear(background, upper);
  const backIsLower = isNear(background, lower);
  if (backIsUpper && backIsLower) {
    draw(cell, SPACE, foreground, background);
    return;
  }
  const foreIsUpper = isNear(foreground, upper);
  const foreIsLower = isNear(foreground, lower);
  const keptByUpperHalf = i32(foreIsUpper) + i32(backIsLower);
  const keptByLowerHalf = i32(foreIsLower) + i32(backIsUpper);
  const blend = showable(average(upper, lower));
  if (keptByUpperHalf < 2 && keptByLowerHalf < 2 && isNear(blend, upper) && isNear(blend, lower)) {
    draw(cell, SPACE, foreground, blend);
  } else if (keptByUpperHalf > keptByLowerHalf) {
    draw(cell, UPPER_HALF, foreIsUpper ? foreground : upper, backIsLower ? background : lower);
  } else {
    draw(cell, LOWER_HALF, foreIsLower ? foreground : lower, backIsUpper ? background : upper);
  }
}

export function encodeRow(pixels: usize, cell: usize, columns: i32, top: i32, left: i32): usize {
  let cursor = UNKNOWN;
  for (let column = 0; column < columns; column++, pixels += 3, cell += 8) {
    const upper = showable(colorAt(pixels));
    const lower = showable(colorAt(pixels + 3 * columns));
    if (isNear(load<i32>(cell), upper) && isNear(load<i32>(cell, 4), lower)) continue;
    if (cursor === UNKNOWN) moveTo(top, left + column);
    else if (cursor < column) moveRight(column - cursor);
    drawCell(cell, upper, lower);
    cursor = column + 1;
  }
  return at;
}
