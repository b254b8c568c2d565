import type { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { FrameFlag, readSigned, readUnsigned, START_CODE_PREFIX, StreamClass } from './nut-syntax.js';

interface TimeBase {
  readonly numerator: number;
  readonly denominator: number;
}

/** What the first byte of a frame stands for. */
interface FrameCode {
  readonly flags: number;
  readonly streamIndex: number;
  readonly ptsDelta: number;
  readonly sizeMultiplier: number;
  readonly sizeLsb: number;
  readonly reservedCount: number;
  readonly headerIndex: number;
}

export interface MainHeader {
  readonly timeBases: readonly TimeBase[];
  readonly frameCodes: readonly FrameCode[];
  /** Common first bytes that frames leave out. The first is empty. */
  readonly elisionHeaders: readonly Uint8Array[];
}

export interface NutStream {
  readonly index: number;
  readonly timeBase: TimeBase;
  readonly ptsLsbBits: number;
  /** As in VideoFormat. */
  readonly reorderFrames: number;
  /** The four-character code: for raw pictures and sound, it names their layout. */
  readonly tag: Uint8Array;
  /** ffmpeg's extradata. */
  readonly codecConfig: Uint8Array;
  readonly video?: { readonly width: number; readonly height: number };
  readonly audio?: { readonly sampleRate: number; readonly channelCount: number };
}

const FRAME_CODE_COUNT = 256;

export function readMainHeader(reader: ByteReader): MainHeader {
  const version = readUnsigned(reader);
  // A minor version from version 4 on; then the stream count and the syncpoint distance.
  for (let skipped = version > 3 ? 3 : 2; skipped > 0; skipped--) readUnsigned(reader);
  const timeBases: TimeBase[] = [];
  for (let count = readUnsigned(reader); count > 0; count--) {
    timeBases.push({ numerator: readUnsigned(reader), denominator: readUnsigned(reader) });
  }
  const frameCodes = readFrameCodes(reader);
  const elisionHeaders: Uint8Array[] = [new Uint8Array(0)];
  for (let count = reader.remaining > 0 ? readUnsigned(reader) : 0; count > 0; count--) {
    elisionHeaders.push(reader.bytes(readUnsigned(reader)));
  }
  return { timeBases, frameCodes, elisionHeaders };
}

/** The table comes as runs of codes. A run lists its first few fields, and some of the rest carry over. */
function readFrameCodes(reader: ByteReader): FrameCode[] {
  const codes: FrameCode[] = [];
  let run = { ptsDelta: 0, sizeMultiplier: 1, streamIndex: 0, headerIndex: 0 };
  while (codes.length < FRAME_CODE_COUNT) {
    const flags = readUnsigned(reader);
    const fields: number[] = [];
    for (let count = readUnsigned(reader); fields.length < count;) {
      fields.push(fields.length === 0 ? readSigned(reader) : readUnsigned(reader));
    }
    const [
      ptsDelta = run.ptsDelta,
      sizeMultiplier = run.sizeMultiplier,
      streamIndex = run.streamIndex,
      firstSize = 0,
      reservedCount = 0,
      length = sizeMultiplier - firstSize,
      ,
      headerIndex = run.headerIndex,
    ] = fields;
    run = { ptsDelta, sizeMultiplier, streamIndex, headerIndex };
    for (let step = 0; step < length && codes.length < FRAME_CODE_COUNT; step++) {
      const code = {
        ptsDelta,
        sizeMultiplier,
        streamIndex,
        headerIndex,
        flags,
        reservedCount,
        sizeLsb: firstSize + step,
      };
      if (codes.length === START_CODE_PREFIX) codes.push({ ...code, flags: FrameFlag.INVALID });
      codes.push(code);
    }
  }
  return codes;
}

export function readStreamHeader(reader: ByteReader, main: MainHeader): NutStream {
  const index = readUnsigned(reader);
  const streamClass = readUnsigned(reader);
  const tag = reader.bytes(readUnsigned(reader));
  const timeBase = main.timeBases[readUnsigned(reader)];
  if (!timeBase) throw new MediaError('malformed', 'a NUT stream has no time base');
  const ptsLsbBits = readUnsigned(reader);
  // It stands between the largest time step and the flags.
  const [, reorderFrames] = [readUnsigned(reader), readUnsigned(reader), readUnsigned(reader)];
  const stream = { index, timeBase, ptsLsbBits, reorderFrames, tag, codecConfig: reader.bytes(readUnsigned(reader)) };
  if (streamClass === StreamClass.VIDEO) {
    return { ...stream, video: { width: readUnsigned(reader), height: readUnsigned(reader) } };
  }
  if (streamClass !== StreamClass.AUDIO) return stream;
  const sampleRate = readUnsigned(reader) / readUnsigned(reader);
  return { ...stream, audio: { sampleRate, channelCount: readUnsigned(reader) } };
}
