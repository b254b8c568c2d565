import { BitReader } from '../../foundation/bit-reader.js';
import { ByteReader } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { AacObjectType, parseAudioSpecificConfig } from '../../media/codec-config/aac.js';
import { FLAC_BLOCK_HEADER_BYTES } from '../../media/codec-config/flac-blocks.js';
import { FLAC_STREAM_INFO_BYTES, parseFlacStreamInfo } from '../../media/codec-config/flac.js';
import { OPUS_SAMPLE_RATE, opusPreSkipOf } from '../../media/codec-config/opus.js';
import type { AudioFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import type { Box } from './boxes.js';

export type FindChild = (type: string) => Box | undefined;
type Config = Partial<Pick<AudioFormat, 'mime' | 'codecConfig' | 'sampleRate' | 'channelCount'>>;

/** MPEG-4 audio object types that are not AAC: MPEG layers 1 to 3, and ALS. */
const NOT_AAC_OBJECT_TYPES = [32, 33, 34, 36];
const ALAC_CONFIG_BYTES = 28;
/** By acmod. */
const AC3_CHANNEL_COUNTS = [2, 1, 2, 3, 3, 4, 4, 5];
/** By bit of chan_loc, from the least significant: Lc/Rc, Lrs/Rrs, Cs, Ts, Lsd/Rsd, Lw/Rw, Lvh/Rvh, Cvh, LFE2. */
const EAC3_LOCATION_CHANNELS = [2, 2, 1, 1, 2, 2, 2, 1, 1];
/** By the layer bits of a frame header. */
const MPEG_AUDIO_LAYERS = [undefined, Mime.MP3, Mime.MP2, Mime.MP1];

/** A codec's configuration, and the rate and channels in it: those of the sample entry are often placeholders. */
export function readAudioConfig(mime: string | undefined, child: FindChild, fromEsds: Uint8Array | undefined): Config {
  const from = (type: string, read: (box: Box) => Config): Config => {
    const box = child(type);
    return (box && unlessMalformed(() => read(box))) ?? {};
  };
  const codecConfig = fromEsds?.length ? Uint8Array.from(fromEsds) : undefined;
  switch (mime) {
    case Mime.AAC:
      return { codecConfig, ...(codecConfig && unlessMalformed(() => describeAac(codecConfig))) };
    case Mime.VORBIS:
      return { codecConfig };
    case Mime.OPUS:
      return from('dOps', readOpus);
    case Mime.FLAC:
      return from('dfLa', readFlac);
    case Mime.ALAC:
      return from('alac', readAlac);
    case Mime.AC3:
      return from('dac3', readAc3);
    case Mime.EAC3:
      return from('dec3', readEac3);
    case Mime.AMR_NB:
      return { sampleRate: 8_000, channelCount: 1 };
    case Mime.AMR_WB:
      return { sampleRate: 16_000, channelCount: 1 };
    default:
      return {};
  }
}

/** 0 for any other codec. */
export function opusPreSkipFrames({ mime, codecConfig }: AudioFormat): number {
  return mime === Mime.OPUS && codecConfig ? opusPreSkipOf(codecConfig) : 0;
}

/** Whether decoding can start at any packet, whatever the index says. xHE-AAC has real sync samples. */
export function startsAnywhere({ mime, codecConfig }: AudioFormat): boolean {
  if (mime !== Mime.AAC || !codecConfig) return mime !== Mime.AUDIO_UNKNOWN;
  return unlessMalformed(() => parseAudioSpecificConfig(codecConfig))?.objectType !== AacObjectType.USAC;
}

/** MP4 has one code for all three layers; a frame's header tells which it is. */
export function mpegAudioMime([sync, versionAndLayer = 0]: Uint8Array): string | undefined {
  return sync === 0xff && versionAndLayer >= 0xe0 ? MPEG_AUDIO_LAYERS[(versionAndLayer >> 1) & 3] : undefined;
}

function describeAac(codecConfig: Uint8Array): Config {
  const { objectType, sampleRate, channelCount } = parseAudioSpecificConfig(codecConfig);
  if (NOT_AAC_OBJECT_TYPES.includes(objectType)) return { mime: Mime.AUDIO_UNKNOWN };
  return channelCount > 0 ? { sampleRate, channelCount } : { sampleRate };
}

/** dOps holds the fields of OpusHead, but big-endian. */
function readOpus(dOps: Box): Config {
  const reader = dOps.reader();
  reader.skip(1);
  const channelCount = reader.u8();
  const swapped = (count: number): number[] => [...reader.bytes(count)].reverse();
  const fields = Uint8Array.of(1, channelCount, ...swapped(2), ...swapped(4), ...swapped(2));
  const codecConfig = Buffer.concat([Buffer.from('OpusHead'), fields, reader.bytes(reader.remaining)]);
  return { codecConfig, channelCount, sampleRate: OPUS_SAMPLE_RATE };
}

function readFlac(dfLa: Box): Config {
  const { reader } = dfLa.full();
  reader.skip(FLAC_BLOCK_HEADER_BYTES);
  const codecConfig = Uint8Array.from(reader.bytes(FLAC_STREAM_INFO_BYTES));
  const { sampleRate, channelCount } = parseFlacStreamInfo(codecConfig);
  return { codecConfig, sampleRate, channelCount };
}

function readAlac(alac: Box): Config {
  const payload = alac.reader().bytes(ALAC_CONFIG_BYTES);
  const reader = new ByteReader(payload, 'its ALAC configuration');
  // Version, frame length, compatible version, bit depth and three tuning parameters.
  reader.skip(13);
  const channelCount = reader.u8();
  // Longest run, largest frame and bit rate.
  reader.skip(10);
  const codecConfig = Buffer.concat([Uint8Array.of(0, 0, 0, ALAC_CONFIG_BYTES + 8), Buffer.from('alac'), payload]);
  return { codecConfig, channelCount, sampleRate: reader.u32() };
}

function readAc3(dac3: Box): Config {
  const bits = new BitReader(dac3.payload, 'its dac3 box');
  // fscod, bsid and bsmod.
  bits.skip(10);
  return { channelCount: AC3_CHANNEL_COUNTS[bits.bits(3)]! + bits.bits(1) };
}

/** Of the first independent substream, which is the one that is decoded. */
function readEac3(dec3: Box): Config {
  const bits = new BitReader(dec3.payload, 'its dec3 box');
  // Data rate and substream count, then fscod, bsid, a reserved bit, asvc and bsmod.
  bits.skip(28);
  let channelCount = AC3_CHANNEL_COUNTS[bits.bits(3)]! + bits.bits(1);
  bits.skip(3);
  const hasDependents = bits.bits(4) > 0;
  if (hasDependents) {
    const locations = bits.bits(EAC3_LOCATION_CHANNELS.length);
    for (const [bit, count] of EAC3_LOCATION_CHANNELS.entries()) if ((locations >> bit) & 1) channelCount += count;
  }
  return { channelCount };
}
