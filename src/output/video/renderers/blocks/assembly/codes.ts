// Writes escape codes. Short texts are little-endian words, so that one store writes them.
import { nearestPaletteIndex } from './xterm-palette';

export const UPPER_HALF = 0x8096e2; // ▀
export const LOWER_HALF = 0x8496e2; // ▄
export const SPACE = 0x20;
const CSI = 0x5b1b;
const FOREGROUND = 0x3833; // 38
const BACKGROUND = 0x3834; // 48
const BY_LEVELS = 0x323b; // ;2
const BY_INDEX = 0x353b; // ;5
const SEPARATOR = 0x3b;
const END_COLORS = 0x6d; // m
const END_MOVE_TO = 0x48; // H
const END_MOVE_RIGHT = 0x43; // C
const ZERO = 0x30;

/** Where the next byte goes. */
export let at: usize = 0;

export function startAt(address: usize): void {
  at = address;
}

// @inline
function put(word: i32, bytes: i32): void {
  store<i32>(at, word);
  at += bytes;
}

function putNumber(value: i32): void {
  if (value >= 10) putNumber(value / 10);
  put(ZERO + (value % 10), 1);
}

/** `;0` to `;255`, each in a word. */
const levelWords = heap.alloc(4 * 257);
for (let level = 0; level < 256; level++) {
  startAt(levelWords + 4 * level);
  put(SEPARATOR, 1);
  putNumber(level);
}

// @inline
function putLevel(level: i32): void {
  put(load<i32>(levelWords + 4 * level), 2 + i32(level >= 10) + i32(level >= 100));
}

function putColor(introducer: i32, color: i32, byIndex: bool): void {
  put(introducer | ((byIndex ? BY_INDEX : BY_LEVELS) << 16), 4);
  if (byIndex) {
    putLevel(nearestPaletteIndex(color));
  } else {
    putLevel(color >> 16);
    putLevel((color >> 8) & 0xff);
    putLevel(color & 0xff);
  }
}

/** A negative colour is left as it is. */
export function putColors(foreground: i32, background: i32, byIndex: bool): void {
  if (foreground < 0 && background < 0) return;
  put(CSI, 2);
  if (foreground >= 0) putColor(FOREGROUND, foreground, byIndex);
  if (foreground >= 0 && background >= 0) put(SEPARATOR, 1);
  if (background >= 0) putColor(BACKGROUND, background, byIndex);
  put(END_COLORS, 1);
}

export function putGlyph(glyph: i32): void {
  put(glyph, glyph === SPACE ? 1 : 3);
}

export function moveTo(row: i32, column: i32): void {
  put(CSI, 2);
  putNumber(row + 1);
  put(SEPARATOR, 1);
  putNumber(column + 1);
  put(END_MOVE_TO, 1);
}

export function moveRight(columns: i32): void {
  put(CSI, 2);
  if (columns > 1) putNumber(columns);
  put(END_MOVE_RIGHT, 1);
}
