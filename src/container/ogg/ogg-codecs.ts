import { latin1 } from '../../foundation/byte-reader.js';
import {
  FLAC_BLOCK_HEADER_BYTES,
  FLAC_STREAM_INFO_OFFSET,
  flacBlockTypeOf,
} from '../../media/codec-config/flac-blocks.js';
import { FLAC_STREAM_INFO_BYTES, parseFlacFrameHeader, parseFlacStreamInfo } from '../../media/codec-config/flac.js';
import { OPUS_SAMPLE_RATE, opusPacketFrames, parseOpusHead } from '../../media/codec-config/opus.js';
import { parseVorbisConfig, VorbisPacketTimer } from '../../media/codec-config/vorbis.js';
import { joinXiphLaced } from '../../media/codec-config/xiph-lacing.js';
import type { AudioFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import type { MediaTrack } from '../media-extractor.js';
import type { XiphMetadata } from '../xiph/xiph-metadata.js';

const SIGNATURE_BYTES = 8;
/** The start of a native FLAC stream follows it. */
const FLAC_MAPPING_HEADER_BYTES = 9;
const VORBIS_SIGNATURE_BYTES = 7;
/** Vorbis comments with no vendor and no entries. The real ones may hold megabytes that a decoder has no use for. */
const EMPTY_VORBIS_COMMENTS = Buffer.from('\x03vorbis\0\0\0\0\0\0\0\0\x01', 'latin1');

export interface OggCodec {
  readonly format: AudioFormat;
  /** Granule positions count this much sound that is cut from the start. */
  readonly preSkipFrames: number;
  /** The first packet that a decoder sees gives no sound, and lasts at most this long. 0 where it does give sound. */
  readonly primingFrames: number;
  /** Takes packets in order. */
  packetFrames(packet: Uint8Array): number;
}

/** How a codec is carried in Ogg. */
export interface OggMapping {
  isHeader(packet: Uint8Array): boolean;
  readHeaders(headers: readonly [Uint8Array, ...Uint8Array[]], metadata: XiphMetadata): OggCodec;
}

const startsWith = (packet: Uint8Array, text: string): boolean => latin1(packet, 0, text.length) === text;

const vorbis: OggMapping = {
  isHeader: (packet) => ((packet[0] ?? 0) & 1) === 1,
  readHeaders(headers, metadata) {
    const comments = headers.find((header) => startsWith(header, '\x03vorbis'));
    const setup = headers.find((header) => startsWith(header, '\x05vorbis')) ?? new Uint8Array(0);
    if (comments) metadata.addComments(comments.subarray(VORBIS_SIGNATURE_BYTES));
    const codecConfig = joinXiphLaced([headers[0], EMPTY_VORBIS_COMMENTS, setup]);
    const timer = new VorbisPacketTimer(parseVorbisConfig(codecConfig));
    const { sampleRate, channelCount, longBlockFrames } = timer.config;
    return {
      format: { kind: 'audio', mime: Mime.VORBIS, sampleRate, channelCount, codecConfig },
      preSkipFrames: 0,
      primingFrames: longBlockFrames / 2,
      packetFrames: (packet) => timer.measure(packet),
    };
  },
};

const opus: OggMapping = {
  isHeader: (packet) => packet[0] === 'O'.charCodeAt(0) && /^Opus(Head|Tags)/.test(latin1(packet, 0, SIGNATURE_BYTES)),
  readHeaders(headers, metadata) {
    const comments = headers.find((header) => startsWith(header, 'OpusTags'));
    if (comments) metadata.addComments(comments.subarray(SIGNATURE_BYTES));
    const { channelCount, preSkipFrames } = parseOpusHead(headers[0]);
    return {
      format: { kind: 'audio', mime: Mime.OPUS, sampleRate: OPUS_SAMPLE_RATE, channelCount, codecConfig: headers[0] },
      preSkipFrames,
      primingFrames: 0,
      packetFrames: opusPacketFrames,
    };
  },
};

const flac: OggMapping = {
  isHeader: (packet) => packet[0] !== 0xff,
  readHeaders([first, ...blocks], metadata) {
    for (const block of blocks)
      metadata.addFlacBlock(flacBlockTypeOf(block[0]!), block.subarray(FLAC_BLOCK_HEADER_BYTES));
    const start = FLAC_MAPPING_HEADER_BYTES + FLAC_STREAM_INFO_OFFSET;
    const codecConfig = first.subarray(start, start + FLAC_STREAM_INFO_BYTES);
    const { sampleRate, channelCount } = parseFlacStreamInfo(codecConfig);
    const { channelMask } = metadata;
    return {
      format: { kind: 'audio', mime: Mime.FLAC, sampleRate, channelCount, channelMask, codecConfig },
      preSkipFrames: 0,
      primingFrames: 0,
      packetFrames: (packet) => parseFlacFrameHeader(packet)?.blockFrames ?? 0,
    };
  },
};

/** By the start of a stream's first packet. */
const MAPPINGS = Object.entries({ '\x01vorbis': vorbis, OpusHead: opus, '\x7fFLAC': flac });
const OTHER_AUDIO = Object.entries({
  'Speex   ': 'speex',
  CELT: 'celt',
  'PCM     ': 'pcm',
  fLaC: 'flac',
  '\x01audio': 'ogm',
});
const OTHER_VIDEO = Object.entries({
  '\x80theora': 'theora',
  OVP80: 'vp8',
  BBCD: 'dirac',
  '\x01video': 'ogm',
  '\x01Direct': 'ogm',
});
const SUBTITLES = Object.entries({ '\x80kate': 'kate', '\x01text': 'ogm' });

function lookUp<Value>(table: readonly [string, Value][], packet: Uint8Array): Value | undefined {
  return table.find(([signature]) => startsWith(packet, signature))?.[1];
}

export function findMapping(firstPacket: Uint8Array): OggMapping | undefined {
  return lookUp(MAPPINGS, firstPacket);
}

/** Lists a stream that has no mapping here. Gives undefined for Skeleton, which only describes the others. */
export function describeOtherStream(firstPacket: Uint8Array): MediaTrack['format'] | undefined {
  if (startsWith(firstPacket, 'fishead\0')) return undefined;
  const audio = lookUp(OTHER_AUDIO, firstPacket);
  if (audio) return { kind: 'audio', mime: Mime.AUDIO_UNKNOWN, codecName: audio, sampleRate: 0, channelCount: 0 };
  const video = lookUp(OTHER_VIDEO, firstPacket);
  if (video) return { kind: 'video', mime: Mime.VIDEO_UNKNOWN, codecName: video, width: 0, height: 0 };
  const subtitle = lookUp(SUBTITLES, firstPacket);
  return subtitle ? { kind: 'subtitle', codecName: subtitle } : { kind: 'data', codecName: 'unknown' };
}
