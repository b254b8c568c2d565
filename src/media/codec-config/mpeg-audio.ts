export const MPEG_AUDIO_HEADER_BYTES = 4;
/** The most that `main_data_begin` can say. */
export const MAX_RESERVOIR_BYTES = 511;

const Version = { RESERVED: 1, MPEG1: 3 } as const;
const MONO_MODE = 3;
const INVALID_BIT_RATE_INDEX = 15;
const MPEG1_SAMPLE_RATES = [44_100, 48_000, 32_000];
/** By version code: MPEG-2.5, reserved, MPEG-2, MPEG-1. */
const SAMPLE_RATE_DIVISORS = [4, 0, 2, 1];
const LOW_RATE_KBPS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
/** By layer, then by bit rate index. */
const MPEG1_KBPS = [
  [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const MPEG2_KBPS = [[0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256], LOW_RATE_KBPS, LOW_RATE_KBPS];

export interface MpegAudioHeader {
  readonly layer: number;
  readonly isMpeg1: boolean;
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly frames: number;
  readonly isFreeFormat: boolean;
  /** With the header and the padding. 0 in free format. */
  readonly sizeBytes: number;
  readonly paddingBytes: number;
  /** After the header and its CRC. */
  readonly sideInfoOffset: number;
  /** 0 but in layer 3. */
  readonly sideInfoBytes: number;
}

/** Reads a frame header (ISO 11172-3 and 13818-3, 2.4.1.3), if there is one at `offset`. */
export function parseMpegAudioHeader(data: Uint8Array, offset = 0): MpegAudioHeader | undefined {
  if (offset + MPEG_AUDIO_HEADER_BYTES > data.length || data[offset] !== 0xff) return undefined;
  const kind = data[offset + 1]!;
  const rates = data[offset + 2]!;
  const version = (kind >> 3) & 3;
  const layer = 4 - ((kind >> 1) & 3);
  const bitRateIndex = rates >> 4;
  const baseRate = MPEG1_SAMPLE_RATES[(rates >> 2) & 3];
  if (kind < 0xe0 || version === Version.RESERVED || layer === 4) return undefined;
  if (bitRateIndex === INVALID_BIT_RATE_INDEX || !baseRate) return undefined;
  const isMpeg1 = version === Version.MPEG1;
  const isMono = data[offset + 3]! >> 6 === MONO_MODE;
  const sampleRate = baseRate / SAMPLE_RATE_DIVISORS[version]!;
  const frames = layer === 1 ? 384 : layer === 3 && !isMpeg1 ? 576 : 1152;
  const bitRate = (isMpeg1 ? MPEG1_KBPS : MPEG2_KBPS)[layer - 1]![bitRateIndex]! * 1000;
  const slotBytes = layer === 1 ? 4 : 1;
  const paddingBytes = rates & 2 ? slotBytes : 0;
  return {
    layer,
    isMpeg1,
    sampleRate,
    channelCount: isMono ? 1 : 2,
    frames,
    isFreeFormat: bitRate === 0,
    sizeBytes: bitRate && Math.floor((frames * bitRate) / (8 * slotBytes * sampleRate)) * slotBytes + paddingBytes,
    paddingBytes,
    sideInfoOffset: MPEG_AUDIO_HEADER_BYTES + (kind & 1 ? 0 : 2),
    sideInfoBytes: layer !== 3 ? 0 : isMpeg1 ? (isMono ? 17 : 32) : isMono ? 9 : 17,
  };
}
