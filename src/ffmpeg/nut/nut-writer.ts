import { US_PER_SECOND } from '../../foundation/time.js';
import type { MediaFormat } from '../../media/media-format.js';
import type { Packet } from '../../media/replay-log.js';
import type { Wire } from '../wire.js';
import {
  CHECKSUM_BYTES,
  encodeUnsigned,
  FILE_ID,
  FrameFlag,
  MAX_UNCHECKED_PACKET_BYTES,
  StartCode,
  StreamClass,
  withChecksum,
} from './nut-syntax.js';

const NUT_VERSION = 3;
const MAX_SYNCPOINT_DISTANCE_BYTES = 65_536;
const PTS_LSB_BITS = 7;
/** The only code used: it implies nothing, so all that matters is spelled out in the header of each frame. */
const FRAME_CODE = 0;
const FRAME_CODE_COUNT = 255;

const numbers = (...values: readonly number[]): number[] => values.flatMap(encodeUnsigned);
const sized = (data: Uint8Array): number[] => [...encodeUnsigned(data.length), ...data];

function packet(startCode: string, body: readonly number[]): number[] {
  const sizeBytes = body.length + CHECKSUM_BYTES;
  const header = [...Buffer.from(startCode, 'hex'), ...encodeUnsigned(sizeBytes)];
  return [...(sizeBytes > MAX_UNCHECKED_PACKET_BYTES ? withChecksum(header) : header), ...withChecksum(body)];
}

/** `tag` is the codec's four-character code. */
export function nutWire(format: MediaFormat, tag: number): Wire {
  return { demuxer: 'nut', header: nutHeader(format, tag), packetHeader: nutFrameHeader };
}

function nutHeader(format: MediaFormat, tag: number): Uint8Array {
  const timeBases = numbers(1, 1, US_PER_SECOND);
  // Flags, the count of fields, then: time step, size multiplier, stream, size, reserved count, number of codes.
  const frameCodes = numbers(FrameFlag.CODED, 6, 0, 1, 0, 0, 0, FRAME_CODE_COUNT);
  const noElisionHeaders = numbers(0);
  const main = [
    ...numbers(NUT_VERSION, 1, MAX_SYNCPOINT_DISTANCE_BYTES),
    ...timeBases,
    ...frameCodes,
    ...noElisionHeaders,
  ];
  const isVideo = format.kind === 'video';
  const stream = [
    ...numbers(0, isVideo ? StreamClass.VIDEO : StreamClass.AUDIO),
    ...sized(Uint8Array.of(tag, tag >> 8, tag >> 16, tag >> 24)),
    // Time base, time bits, largest time step without a checksum, decode delay, flags.
    ...numbers(0, PTS_LSB_BITS, US_PER_SECOND, isVideo ? (format.reorderFrames ?? 0) : 0, 0),
    ...sized(format.codecConfig ?? new Uint8Array(0)),
    // NUT refuses a size or a rate of 0, and the bitstream overrides them anyway.
    ...(isVideo
      ? numbers(format.width || 1, format.height || 1, 0, 0, 0)
      : numbers(format.sampleRate || 1, 1, format.channelCount || 1)),
  ];
  return Uint8Array.from([...FILE_ID, ...packet(StartCode.MAIN, main), ...packet(StartCode.STREAM, stream)]);
}

/** A syncpoint each time meets NUT's distance rule. */
function nutFrameHeader({ data, timeUs, isSync }: Packet): Uint8Array {
  const flags = FrameFlag.CODED_PTS | FrameFlag.SIZE_MSB | FrameFlag.CHECKSUM | (isSync ? FrameFlag.KEY : 0);
  return Uint8Array.from([
    ...packet(StartCode.SYNCPOINT, numbers(timeUs, 0)),
    ...withChecksum([FRAME_CODE, ...numbers(flags, timeUs + 2 ** PTS_LSB_BITS, data.length)]),
  ]);
}
