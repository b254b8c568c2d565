import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { AacObjectType, buildAudioSpecificConfig } from '../../media/codec-config/aac.js';
import {
  FLAC_BLOCK_HEADER_BYTES,
  FLAC_STREAM_INFO_OFFSET,
  flacBlockTypeOf,
} from '../../media/codec-config/flac-blocks.js';
import { FLAC_STREAM_INFO_BYTES, parseFlacStreamInfo } from '../../media/codec-config/flac.js';
import { OPUS_SAMPLE_RATE, parseOpusHead } from '../../media/codec-config/opus.js';
import { parseVorbisConfig } from '../../media/codec-config/vorbis.js';
import { Id } from '../../media/ebml/element-ids.js';
import type { AudioFormat, PcmEncoding } from '../../media/media-format.js';
import { MAX_SAMPLE_RATE } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import { pcmEncodingOf, pcmSampleBytes } from '../../media/pcm-encoding.js';
import { readFmtChunk } from '../wav/fmt-chunk.js';
import { XiphMetadata } from '../xiph/xiph-metadata.js';
import type { Element } from './ebml.js';

const DEFAULT_SAMPLE_RATE = 8000;
/** Codecs that need no configuration. */
const PLAIN_CODECS: readonly (readonly [RegExp, string])[] = [
  [/^A_AC3(\/|$)/, Mime.AC3],
  [/^A_EAC3$/, Mime.EAC3],
  [/^A_DTS(\/|$)/, Mime.DTS],
  [/^A_MPEG\/L1$/, Mime.MP1],
  [/^A_MPEG\/L2$/, Mime.MP2],
  [/^A_MPEG\/L3$/, Mime.MP3],
];
/** The profiles that old codec IDs name, in the order of their object types from 1. */
const AAC_PROFILES = ['MAIN', 'LC', 'SSR', 'LTP'];
const AAC_CONFIGURATION_OF_8_CHANNELS = 7;
const ALAC_BOX_HEADER_BYTES = 12;

/** Throws a MediaError if the codec is known and its private data cannot be read. */
export function readAudioFormat(audio: Element | undefined, codecId: string, codecPrivate?: Uint8Array): AudioFormat {
  const rateOf = (id: number): number | undefined => {
    const rate = Math.round(audio?.float(id) ?? 0);
    return rate > 0 && rate <= MAX_SAMPLE_RATE ? rate : undefined;
  };
  const coreRate = rateOf(Id.SAMPLING_FREQUENCY) ?? DEFAULT_SAMPLE_RATE;
  const sampleRate = rateOf(Id.OUTPUT_SAMPLING_FREQUENCY) ?? coreRate;
  const channelCount = audio?.uint(Id.CHANNELS) ?? 1;
  const stated = { kind: 'audio', mime: Mime.AUDIO_UNKNOWN, sampleRate, channelCount } as const;
  const pcmEncoding = readPcmEncoding(codecId, audio?.uint(Id.BIT_DEPTH) ?? 0);
  if (pcmEncoding) {
    return { ...stated, mime: Mime.PCM, pcmEncoding, blockAlignBytes: pcmSampleBytes(pcmEncoding) * channelCount };
  }
  if (/^A_AAC(\/|$)/.test(codecId)) {
    return { ...stated, mime: Mime.AAC, codecConfig: codecPrivate ?? buildAacConfig(codecId, coreRate, channelCount) };
  }
  const mime = PLAIN_CODECS.find(([pattern]) => pattern.test(codecId))?.[1];
  return mime ? { ...stated, mime } : { ...stated, ...(codecPrivate && readPrivate(codecId, codecPrivate)) };
}

function readPcmEncoding(codecId: string, bits: number): PcmEncoding | undefined {
  if (codecId === 'A_PCM/FLOAT/IEEE') return pcmEncodingOf('f', bits, true);
  if (codecId !== 'A_PCM/INT/LIT' && codecId !== 'A_PCM/INT/BIG') return undefined;
  return bits === 8 ? 'u8' : pcmEncodingOf('s', bits, codecId.endsWith('LIT'));
}

/** For IDs such as `A_AAC/MPEG4/LC/SBR`. A decoder finds SBR in the samples by itself. */
function buildAacConfig(codecId: string, coreRate: number, channelCount: number): Uint8Array {
  const objectType = AAC_PROFILES.indexOf(codecId.split('/')[2] ?? '') + 1 || AacObjectType.LC;
  return buildAudioSpecificConfig(objectType, coreRate, Math.min(channelCount, AAC_CONFIGURATION_OF_8_CHANNELS));
}

function readPrivate(codecId: string, data: Uint8Array): Partial<AudioFormat> {
  switch (codecId) {
    case 'A_OPUS': {
      const { channelCount } = parseOpusHead(data);
      return { mime: Mime.OPUS, sampleRate: OPUS_SAMPLE_RATE, channelCount, codecConfig: data };
    }
    case 'A_VORBIS': {
      const { sampleRate, channelCount } = parseVorbisConfig(data);
      return { mime: Mime.VORBIS, sampleRate, channelCount, codecConfig: data };
    }
    case 'A_FLAC':
      return readFlacPrivate(data);
    case 'A_ALAC': {
      const boxHeader = Buffer.alloc(ALAC_BOX_HEADER_BYTES);
      boxHeader.write('alac', boxHeader.writeUInt32BE(ALAC_BOX_HEADER_BYTES + data.length), 'latin1');
      return { mime: Mime.ALAC, codecConfig: latin1(data, 4, 8) === 'alac' ? data : Buffer.concat([boxHeader, data]) };
    }
    case 'A_MS/ACM':
      return readFmtChunk(new ByteReader(data, 'its audio format', true), true);
    default:
      return {};
  }
}

/** The start of a native FLAC file, up to its first frame. */
function readFlacPrivate(data: Uint8Array): Partial<AudioFormat> {
  const end = FLAC_STREAM_INFO_OFFSET + FLAC_STREAM_INFO_BYTES;
  const codecConfig = data.subarray(FLAC_STREAM_INFO_OFFSET, end);
  const { sampleRate, channelCount } = parseFlacStreamInfo(codecConfig);
  const metadata = new XiphMetadata();
  const blocks = new ByteReader(data.subarray(end), 'its FLAC metadata');
  while (blocks.remaining > FLAC_BLOCK_HEADER_BYTES) {
    const type = flacBlockTypeOf(blocks.u8());
    metadata.addFlacBlock(type, blocks.bytes(Math.min(blocks.u24(), blocks.remaining)));
  }
  return { mime: Mime.FLAC, sampleRate, channelCount, channelMask: metadata.channelMask, codecConfig };
}
