import { latin1 } from '../foundation/byte-reader.js';
import type { AudioFormat, MediaFormat, VideoFormat } from '../media/media-format.js';
import type { Wire } from './wire.js';

const Id = {
  EBML: '1a45dfa3',
  DOC_TYPE: '4282',
  SEGMENT: '18538067',
  INFO: '1549a966',
  TIMESTAMP_SCALE: '2ad7b1',
  TRACKS: '1654ae6b',
  TRACK_ENTRY: 'ae',
  TRACK_NUMBER: 'd7',
  TRACK_TYPE: '83',
  CODEC_ID: '86',
  CODEC_PRIVATE: '63a2',
  VIDEO: 'e0',
  PIXEL_WIDTH: 'b0',
  PIXEL_HEIGHT: 'ba',
  AUDIO: 'e1',
  SAMPLING_FREQUENCY: 'b5',
  CHANNELS: '9f',
  CLUSTER: '1f43b675',
  TIMESTAMP: 'e7',
  SIMPLE_BLOCK: 'a3',
} as const;
const TrackType = { VIDEO: 1, AUDIO: 2 } as const;
const NS_PER_US = 1000;
const UNKNOWN_SIZE = Uint8Array.of(0xff);
const KEY_FRAME = 0x80;
const BITMAP_HEADER_BYTES = 40;
const SAMPLE_ENTRY_BYTES = 86;
/** ffmpeg ends the configuration with this where rows are stored from the bottom. */
const BOTTOM_UP_MARK = 'BottomUp\0';
const WAVE_FORMAT_BYTES = 18;
/** No codec has this WAV format tag. It stands in wherever ffmpeg is told the codec in another way. */
export const UNUSED_WAVE_TAG = 0x5a5a;

/**
 * The wire for what NUT cannot say: the size of a block, the bits of a sample, the bit rate, and times that are decoding
 * times. They travel in the structures of AVI, which Matroska embeds. `tag` is a video codec's four-character code.
 */
export function matroskaWire(format: MediaFormat, tag: number): Wire {
  const track = format.kind === 'video' ? videoTrack(format, tag) : audioTrack(format);
  return {
    demuxer: 'matroska',
    header: Buffer.concat([
      element(Id.EBML, element(Id.DOC_TYPE, Buffer.from('matroska'))),
      Buffer.from(Id.SEGMENT, 'hex'),
      UNKNOWN_SIZE,
      element(Id.INFO, element(Id.TIMESTAMP_SCALE, unsigned(NS_PER_US))),
      element(Id.TRACKS, element(Id.TRACK_ENTRY, element(Id.TRACK_NUMBER, unsigned(1)), ...track)),
    ]),
    packetHeader({ data, timeUs, isSync }) {
      // Track 1, at the very time of its cluster.
      const block = opening(Id.SIMPLE_BLOCK, [Uint8Array.of(0x81, 0, 0, isSync ? KEY_FRAME : 0)], data.length);
      return opening(Id.CLUSTER, [element(Id.TIMESTAMP, unsigned(timeUs)), block], data.length);
    },
  };
}

function videoTrack(format: VideoFormat, tag: number): Uint8Array[] {
  const { width, height, codedBits = 0, codecConfig = new Uint8Array(0), hasPalette } = format;
  const bitmapHeader = Buffer.alloc(BITMAP_HEADER_BYTES);
  bitmapHeader.writeUInt16LE(codedBits, 14);
  bitmapHeader.writeUInt32LE(tag, 16);
  return [
    element(Id.TRACK_TYPE, unsigned(TrackType.VIDEO)),
    element(Id.CODEC_ID, Buffer.from(hasPalette ? 'V_QUICKTIME' : 'V_MS/VFW/FOURCC')),
    element(Id.CODEC_PRIVATE, hasPalette ? paletteEntry(codedBits, codecConfig, tag) : bitmapHeader, codecConfig),
    element(Id.VIDEO, element(Id.PIXEL_WIDTH, unsigned(width)), element(Id.PIXEL_HEIGHT, unsigned(height))),
  ];
}

/** A QuickTime sample entry, the only place from which ffmpeg passes a palette on to the decoder. */
function paletteEntry(bits: number, codecConfig: Uint8Array, tag: number): Uint8Array {
  const endsInMark = latin1(codecConfig).endsWith(BOTTOM_UP_MARK);
  const quads = codecConfig.subarray(0, endsInMark ? -BOTTOM_UP_MARK.length : undefined).subarray(-(4 << bits));
  const colours = Math.floor(quads.length / 4);
  const entry = Buffer.alloc(SAMPLE_ENTRY_BYTES + 8 + 8 * colours);
  entry.writeUInt32LE(tag, 4);
  entry.writeUInt16BE(bits, SAMPLE_ENTRY_BYTES - 4);
  entry.writeUInt16BE(Math.max(0, colours - 1), SAMPLE_ENTRY_BYTES + 6);
  for (let index = 0; index < colours; index++) {
    const [blue = 0, green = 0, red = 0] = quads.subarray(4 * index);
    entry.set([red, red, green, green, blue, blue], SAMPLE_ENTRY_BYTES + 8 + 8 * index + 2);
  }
  return entry;
}

function audioTrack(format: AudioFormat): Uint8Array[] {
  const { sampleRate, channelCount, bitRate = 0, blockAlignBytes = 0, codedBits = 0 } = format;
  const { codecConfig = new Uint8Array(0) } = format;
  const waveFormat = Buffer.alloc(WAVE_FORMAT_BYTES);
  waveFormat.writeUInt16LE(UNUSED_WAVE_TAG, 0);
  waveFormat.writeUInt16LE(channelCount, 2);
  waveFormat.writeUInt32LE(sampleRate, 4);
  waveFormat.writeUInt32LE(Math.round(bitRate / 8), 8);
  waveFormat.writeUInt16LE(blockAlignBytes, 12);
  waveFormat.writeUInt16LE(codedBits, 14);
  waveFormat.writeUInt16LE(Math.min(codecConfig.length, 0xffff), 16);
  const rate = Buffer.alloc(8);
  rate.writeDoubleBE(sampleRate);
  return [
    element(Id.TRACK_TYPE, unsigned(TrackType.AUDIO)),
    element(Id.CODEC_ID, Buffer.from('A_MS/ACM')),
    element(Id.CODEC_PRIVATE, waveFormat, codecConfig),
    element(Id.AUDIO, element(Id.SAMPLING_FREQUENCY, rate), element(Id.CHANNELS, unsigned(channelCount))),
  ];
}

function unsigned(value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes;
}

function element(id: string, ...parts: readonly Uint8Array[]): Uint8Array {
  return opening(id, parts, 0);
}

/** An element but for its last `followingBytes`. */
function opening(id: string, parts: readonly Uint8Array[], followingBytes: number): Uint8Array {
  const size = unsigned(parts.reduce((sum, { length }) => sum + length, followingBytes));
  size[0] = 1;
  return Buffer.concat([Buffer.from(id, 'hex'), size, ...parts]);
}
