// 7.3.2.1.1: the sequence parameter set.
import { unsupported } from '../refusals.js';
import { MAX_MACROBLOCKS, MAX_SIDE, MAX_STORED_FRAMES } from './limits.js';
import { readScalingLists, type ScalingLists } from './scaling-lists.js';
import type { SyntaxReader } from './syntax-reader.js';
import { readUsability, type Usability } from './usability.js';

export const Profile = { BASELINE: 66, MAIN: 77, EXTENDED: 88 } as const;
const PROFILES_WITH_SAMPLE_FORMAT = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 144, 244];
const CHROMA_FORMATS = ['monochrome', '4:2:0', '4:2:2', '4:4:4'];

/** Table A-1: MaxDpbMbs, for levels up to each level_idc. */
const STORE_MACROBLOCKS_BY_LEVEL = [
  [10, 396],
  [11, 900],
  [20, 2376],
  [21, 4752],
  [30, 8100],
  [31, 18_000],
  [32, 20_480],
  [41, 32_768],
  [42, 34_816],
  [50, 110_400],
  [52, 184_320],
] as const;

/** By pic_order_cnt_type. */
export type OrderCounting =
  | { readonly type: 0; readonly lsbBits: number }
  | {
      readonly type: 1;
      readonly hasDeltas: boolean;
      readonly nonReferenceOffset: number;
      readonly bottomFieldOffset: number;
      readonly cycle: readonly number[];
    }
  | { readonly type: 2 };

/** The visible part of a frame, in luma samples. */
export interface Crop {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface SequenceParameters {
  readonly profile: number;
  readonly scalingLists: ScalingLists | undefined;
  readonly frameNumBits: number;
  readonly orderCounting: OrderCounting;
  readonly maxReferenceFrames: number;
  readonly allowsFrameNumGaps: boolean;
  readonly widthMbs: number;
  readonly heightMbs: number;
  /** Each slice then says whether it is of a field. Blu-ray marks progressive 25p and 30p video this way. */
  readonly mayHaveFields: boolean;
  readonly infersDirect8x8: boolean;
  readonly crop: Crop;
  readonly usability: Usability;
  /** How many frames can come before one in decoding order and after it on screen. */
  readonly reorderFrames: number;
}

function readSampleFormat(reader: SyntaxReader): ScalingLists | undefined {
  const chromaFormat = CHROMA_FORMATS[reader.unsigned(3)]!;
  if (chromaFormat !== '4:2:0') throw unsupported(`${chromaFormat} H.264`);
  const bitDepth = 8 + Math.max(reader.unsigned(6), reader.unsigned(6));
  if (bitDepth > 8) throw unsupported(`${bitDepth}-bit H.264`);
  if (reader.flag()) throw unsupported('lossless H.264');
  return reader.flag() ? readScalingLists(reader, true) : undefined;
}

function readOrderCounting(reader: SyntaxReader): OrderCounting {
  const type = reader.unsigned(2);
  if (type === 0) return { type, lsbBits: reader.unsigned(12) + 4 };
  if (type !== 1) return { type: 2 };
  return {
    type,
    hasDeltas: !reader.flag(),
    nonReferenceOffset: reader.signed(),
    bottomFieldOffset: reader.signed(),
    cycle: Array.from({ length: reader.unsigned(255) }, () => reader.signed()),
  };
}

/** Cropping that would leave nothing is ignored. */
function readCrop(reader: SyntaxReader, width: number, height: number, rowsPerUnit: number): Crop {
  const whole = { left: 0, top: 0, width, height };
  if (!reader.flag()) return whole;
  const margin = (unit: number): number => unit * reader.unsigned();
  const [left, right, top, bottom] = [margin(2), margin(2), margin(rowsPerUnit), margin(rowsPerUnit)];
  const crop = { left, top, width: width - left - right, height: height - top - bottom };
  return crop.width > 0 && crop.height > 0 ? crop : whole;
}

/** E.2.1: a stream that does not say may reorder as many frames as its level can store. */
function reorderFramesOfLevel(level: number, macroblocks: number, maxReferenceFrames: number): number {
  const storeMacroblocks = STORE_MACROBLOCKS_BY_LEVEL.find(([highest]) => level <= highest)?.[1] ?? Infinity;
  return Math.min(Math.max(Math.floor(storeMacroblocks / macroblocks), maxReferenceFrames), MAX_STORED_FRAMES);
}

export function readSequenceParametersId(reader: SyntaxReader): number {
  reader.skip(24);
  return reader.unsigned(31);
}

/** Throws an `unsupported` MediaError that names what this decoder lacks. */
export function readSequenceParameters(reader: SyntaxReader): SequenceParameters {
  const [profile = 0, , level = 0] = reader.rbsp;
  readSequenceParametersId(reader);
  const scalingLists = PROFILES_WITH_SAMPLE_FORMAT.includes(profile) ? readSampleFormat(reader) : undefined;
  const frameNumBits = reader.unsigned(12) + 4;
  const orderCounting = readOrderCounting(reader);
  const maxReferenceFrames = reader.unsigned(MAX_STORED_FRAMES);
  const allowsFrameNumGaps = reader.flag();
  const [widthMbs, heightUnits] = [reader.unsigned() + 1, reader.unsigned() + 1];
  const mayHaveFields = !reader.flag();
  if (mayHaveFields && reader.flag()) throw unsupported('interlaced H.264');
  const heightMbs = mayHaveFields ? 2 * heightUnits : heightUnits;
  const [width, height] = [widthMbs * 16, heightMbs * 16];
  if (widthMbs * heightMbs > MAX_MACROBLOCKS || Math.max(width, height) > MAX_SIDE) {
    throw unsupported(`H.264 as large as ${width}x${height}`);
  }
  const infersDirect8x8 = reader.flag();
  const crop = readCrop(reader, width, height, mayHaveFields ? 4 : 2);
  const usability = reader.flag() ? readUsability(reader) : {};
  const reorderFrames =
    orderCounting.type === 2
      ? 0
      : (usability.reorderFrames ?? reorderFramesOfLevel(level, widthMbs * heightMbs, maxReferenceFrames));
  return {
    profile,
    scalingLists,
    frameNumBits,
    orderCounting,
    maxReferenceFrames,
    allowsFrameNumGaps,
    widthMbs,
    heightMbs,
    mayHaveFields,
    infersDirect8x8,
    crop,
    usability,
    reorderFrames,
  };
}
