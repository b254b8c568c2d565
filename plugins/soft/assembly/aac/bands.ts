import { Span, spanOf } from '../span';

export const FRAME_LINES = 1024;
export const SHORT_LINES = 128;

// swb_offset, from ISO 14496-3, 4.5.4.
const LONG_96: StaticArray<i32> = [
  0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 64, 72, 80, 88, 96, 108, 120, 132, 144, 156, 172, 188, 212,
  240, 276, 320, 384, 448, 512, 576, 640, 704, 768, 832, 896, 960, 1024,
];
const LONG_64: StaticArray<i32> = [
  0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 64, 72, 80, 88, 100, 112, 124, 140, 156, 172, 192, 216, 240,
  268, 304, 344, 384, 424, 464, 504, 544, 584, 624, 664, 704, 744, 784, 824, 864, 904, 944, 984, 1024,
];
const LONG_48: StaticArray<i32> = [
  0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 48, 56, 64, 72, 80, 88, 96, 108, 120, 132, 144, 160, 176, 196, 216, 240, 264,
  292, 320, 352, 384, 416, 448, 480, 512, 544, 576, 608, 640, 672, 704, 736, 768, 800, 832, 864, 896, 928, 1024,
];
const LONG_32: StaticArray<i32> = [
  0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 48, 56, 64, 72, 80, 88, 96, 108, 120, 132, 144, 160, 176, 196, 216, 240, 264,
  292, 320, 352, 384, 416, 448, 480, 512, 544, 576, 608, 640, 672, 704, 736, 768, 800, 832, 864, 896, 928, 960, 992,
  1024,
];
const LONG_24: StaticArray<i32> = [
  0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 52, 60, 68, 76, 84, 92, 100, 108, 116, 124, 136, 148, 160, 172, 188, 204,
  220, 240, 260, 284, 308, 336, 364, 396, 432, 468, 508, 552, 600, 652, 704, 768, 832, 896, 960, 1024,
];
const LONG_16: StaticArray<i32> = [
  0, 8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 88, 100, 112, 124, 136, 148, 160, 172, 184, 196, 212, 228, 244, 260, 280,
  300, 320, 344, 368, 396, 424, 456, 492, 532, 572, 616, 664, 716, 772, 832, 896, 960, 1024,
];
const LONG_8: StaticArray<i32> = [
  0, 12, 24, 36, 48, 60, 72, 84, 96, 108, 120, 132, 144, 156, 172, 188, 204, 220, 236, 252, 268, 288, 308, 328, 348,
  372, 396, 420, 448, 476, 508, 544, 580, 620, 664, 712, 764, 820, 880, 944, 1024,
];
const SHORT_96: StaticArray<i32> = [0, 4, 8, 12, 16, 20, 24, 32, 40, 48, 64, 92, 128];
const SHORT_48: StaticArray<i32> = [0, 4, 8, 12, 16, 20, 28, 36, 44, 56, 68, 80, 96, 112, 128];
const SHORT_24: StaticArray<i32> = [0, 4, 8, 12, 16, 20, 24, 28, 36, 44, 52, 64, 76, 92, 108, 128];
const SHORT_16: StaticArray<i32> = [0, 4, 8, 12, 16, 20, 24, 28, 32, 40, 48, 60, 72, 88, 108, 128];
const SHORT_8: StaticArray<i32> = [0, 4, 8, 12, 16, 20, 24, 28, 36, 44, 52, 60, 72, 88, 108, 128];

/** The scale factor bands of one length of window. */
export class Bands {
  /** Where each begins, and at last where they end. */
  edges: Span<i32> = spanOf(LONG_48);
  count: i32 = 0;
  /** Temporal noise shaping stops at this band. */
  tnsLimit: i32 = 0;

  use(edges: StaticArray<i32>, tnsLimit: i32): void {
    this.edges = spanOf(edges);
    this.count = edges.length - 1;
    this.tnsLimit = tnsLimit;
  }
}

export const longBands = new Bands();
export const shortBands = new Bands();

export function selectBands(sampleRate: i32): void {
  if (sampleRate >= 75_132) use(LONG_96, 31, SHORT_96, 9);
  else if (sampleRate >= 55_426) use(LONG_64, 34, SHORT_96, 10);
  else if (sampleRate >= 46_009) use(LONG_48, 40, SHORT_48, 14);
  else if (sampleRate >= 37_566) use(LONG_48, 42, SHORT_48, 14);
  else if (sampleRate >= 27_713) use(LONG_32, 51, SHORT_48, 14);
  else if (sampleRate >= 18_783) use(LONG_24, 46, SHORT_24, 14);
  else if (sampleRate >= 9_391) use(LONG_16, 42, SHORT_16, 14);
  else use(LONG_8, 39, SHORT_8, 14);
}

function use(longEdges: StaticArray<i32>, longTnsLimit: i32, shortEdges: StaticArray<i32>, shortTnsLimit: i32): void {
  longBands.use(longEdges, longTnsLimit);
  shortBands.use(shortEdges, shortTnsLimit);
}
