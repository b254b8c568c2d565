import type { ByteParts } from '../foundation/byte-parts.js';
import { latin1 } from '../foundation/byte-reader.js';
import { element, floatElement, textElement, uintElement, unsigned } from '../media/ebml/element-builder.js';
import { Id, TrackType } from '../media/ebml/element-ids.js';
import type { AudioFormat, MediaFormat, VideoFormat } from '../media/media-format.js';
import type { Wire } from './wire.js';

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
      ...element(Id.EBML, textElement(Id.DOC_TYPE, 'matroska')),
      unsigned(Id.SEGMENT),
      UNKNOWN_SIZE,
      ...element(Id.INFO, uintElement(Id.TIMESTAMP_SCALE, NS_PER_US)),
      ...element(Id.TRACKS, element(Id.TRACK_ENTRY, uintElement(Id.TRACK_NUMBER, 1), ...track)),
    ]),
    packetHeader({ data, timeUs, isSync }) {
      // Track 1, at the very time of its cluster.
      const block = element(Id.SIMPLE_BLOCK, Uint8Array.of(0x81, 0, 0, isSync ? KEY_FRAME : 0), data);
      return Buffer.concat(element(Id.CLUSTER, uintElement(Id.TIMESTAMP, timeUs), block).slice(0, -1));
    },
  };
}

function videoTrack(format: VideoFormat, tag: number): ByteParts[] {
  const { width, height, codedBits = 0, codecConfig = new Uint8Array(0), hasPalette } = format;
  const bitmapHeader = Buffer.alloc(BITMAP_HEADER_BYTES);
  bitmapHeader.writeUInt16LE(codedBits, 14);
  bitmapHeader.writeUInt32LE(tag, 16);
  return [
    uintElement(Id.TRACK_TYPE, TrackType.VIDEO),
    textElement(Id.CODEC_ID, hasPalette ? 'V_QUICKTIME' : 'V_MS/VFW/FOURCC'),
    element(Id.CODEC_PRIVATE, hasPalette ? paletteEntry(codedBits, codecConfig, tag) : bitmapHeader, codecConfig),
    element(Id.VIDEO, uintElement(Id.PIXEL_WIDTH, width), uintElement(Id.PIXEL_HEIGHT, height)),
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

function audioTrack(format: AudioFormat): ByteParts[] {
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
  return [
    uintElement(Id.TRACK_TYPE, TrackType.AUDIO),
    textElement(Id.CODEC_ID, 'A_MS/ACM'),
    element(Id.CODEC_PRIVATE, waveFormat, codecConfig),
    element(Id.AUDIO, floatElement(Id.SAMPLING_FREQUENCY, sampleRate), uintElement(Id.CHANNELS, channelCount)),
  ];
}
