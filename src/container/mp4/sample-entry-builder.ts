import { bigEndian, latin1Bytes, totalBytes, u16, u32, zeros, type ByteParts } from '../../foundation/byte-parts.js';
import { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { toFraction } from '../../foundation/fraction.js';
import { FLAC_BLOCK_HEADER_BYTES } from '../../media/codec-config/flac-blocks.js';
import { parseFlacStreamInfo } from '../../media/codec-config/flac.js';
import { codesFromColorInfo } from '../../media/color-codes.js';
import type { AudioFormat, MediaFormat, VideoFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { box, fullBox } from './box-builder.js';
import { DescriptorTag } from './es-descriptor.js';

/** Six reserved bytes, and the data reference: this file. */
const ENTRY_START = bigEndian(1, 8);
const RESOLUTION_72_DPI = u32(72 << 16);
const COLOR_DEPTH = 24;
const MAX_ENTRY_RATE = 65_535;
const VENDOR = latin1Bytes('acod');
/** The object type, and the stream type with its reserved bit. */
const EsType = { MPEG4_VIDEO: [0x20, 0x11], AAC: [0x40, 0x15] } as const;
const SL_PREDEFINED_FOR_MP4 = 2;
/** Every speech mode, and comfort noise. */
const AmrModes = { NB: 0x81ff, WB: 0x83ff } as const;
/** The baseline profile's levels, each with the most pixels of a picture. */
const H263_LEVELS = [
  [45, 176 * 144],
  [40, 352 * 288],
  [70, Infinity],
] as const;

/** The one entry of a track's stsd. `config` is that of its StoredForm. */
export function buildSampleEntry(format: MediaFormat, config: Uint8Array): ByteParts {
  const [type, configBox] = describeCodec(format, config);
  return format.kind === 'video'
    ? box(type, ENTRY_START, videoFields(format), configBox, displayBoxes(format))
    : box(type, ENTRY_START, audioFields(format, config), configBox);
}

function describeCodec(format: MediaFormat, config: Uint8Array): [type: string, configBox: ByteParts] {
  if (format.kind === 'video' && format.mime === Mime.H263) {
    const [level] = H263_LEVELS.find(([, area]) => format.width * format.height <= area)!;
    return ['s263', box('d263', VENDOR, Uint8Array.of(0, level, 0))];
  }
  const damr = (modes: number): ByteParts => box('damr', VENDOR, zeros(1), u16(modes), Uint8Array.of(0, 1));
  switch (format.mime) {
    case Mime.H264:
      return ['avc1', box('avcC', config)];
    case Mime.HEVC:
      return ['hvc1', box('hvcC', config)];
    case Mime.AV1:
      return ['av01', box('av1C', config)];
    case Mime.VP9:
      return ['vp09', fullBox('vpcC', 1, 0, config)];
    case Mime.MPEG4:
      return ['mp4v', esds(EsType.MPEG4_VIDEO, config, format.bitRate)];
    case Mime.AAC:
      return ['mp4a', esds(EsType.AAC, config, format.bitRate)];
    case Mime.OPUS:
      return ['Opus', dOps(config)];
    case Mime.FLAC:
      return ['fLaC', fullBox('dfLa', 0, 0, config)];
    case Mime.AMR_NB:
      return ['samr', damr(AmrModes.NB)];
    case Mime.AMR_WB:
      return ['sawb', damr(AmrModes.WB)];
    default:
      throw new MediaError('unsupported', `MP4 cannot hold ${format.mime}`);
  }
}

function videoFields({ width, height }: VideoFormat): ByteParts {
  const size = [zeros(16), u16(width), u16(height), RESOLUTION_72_DPI, RESOLUTION_72_DPI];
  // One frame a sample, no compressor name and no colour table.
  return [...size, zeros(4), u16(1), zeros(32), u16(COLOR_DEPTH), u16(-1)];
}

function displayBoxes({ color = {}, pixelAspect }: VideoFormat): ByteParts {
  const { primaries, transfer, matrix, fullRange } = codesFromColorInfo(color);
  const colr = box('colr', latin1Bytes('nclx'), [primaries, transfer, matrix].map(u16), Uint8Array.of(+fullRange << 7));
  const aspect = pixelAspect ? toFraction(pixelAspect) : undefined;
  return [
    ...(Object.values(color).some(Boolean) ? colr : []),
    ...(aspect ? box('pasp', u32(aspect.numerator), u32(aspect.denominator)) : []),
  ];
}

function audioFields({ mime, channelCount, sampleRate }: AudioFormat, config: Uint8Array): ByteParts {
  const bits = mime === Mime.FLAC ? parseFlacStreamInfo(config.subarray(FLAC_BLOCK_HEADER_BYTES)).bitsPerSample : 16;
  // The field has 16 bits. Readers take a higher rate from the codec's configuration.
  let entryRate = sampleRate;
  while (entryRate > MAX_ENTRY_RATE) entryRate >>= 1;
  return [zeros(8), u16(channelCount), u16(bits), zeros(4), u16(entryRate), zeros(2)];
}

function esds(types: readonly number[], config: Uint8Array, bitRate = 0): ByteParts {
  // No buffer size; the highest rate; and an average of 0, which means that the rate varies.
  const rates = [zeros(3), u32(Math.round(bitRate)), u32(0)];
  const specific = descriptor(DescriptorTag.DECODER_SPECIFIC, [config]);
  const decoder = descriptor(DescriptorTag.DECODER_CONFIG, [Uint8Array.from(types), ...rates, ...specific]);
  const sl = descriptor(DescriptorTag.SL_CONFIG, [Uint8Array.of(SL_PREDEFINED_FOR_MP4)]);
  return fullBox('esds', 0, 0, descriptor(DescriptorTag.ES, [zeros(3), ...decoder, ...sl]));
}

function descriptor(tag: number, parts: ByteParts): ByteParts {
  const length = totalBytes(parts);
  return [Uint8Array.of(tag, ...[21, 14, 7].map((shift) => 0x80 | (length >> shift)), length & 0x7f), ...parts];
}

/** The fields of OpusHead, but big-endian. */
function dOps(opusHead: Uint8Array): ByteParts {
  const reader = new ByteReader(opusHead, 'the Opus header', true);
  reader.skip('OpusHead'.length + 1);
  const fields = [Uint8Array.of(0, reader.u8()), u16(reader.u16()), u32(reader.u32()), u16(reader.u16())];
  return box('dOps', fields, reader.bytes(reader.remaining));
}
