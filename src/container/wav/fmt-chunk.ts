import type { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { framesInBlock, Gsm, Ima, Ms } from '../../media/codec-config/wav-blocks.js';
import type { AudioFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { pcmEncodingOf } from '../../media/pcm-encoding.js';

export const FormatTag = {
  PCM: 1,
  ADPCM_MS: 2,
  FLOAT: 3,
  ALAW: 6,
  MULAW: 7,
  ADPCM_IMA: 0x11,
  GSM: 0x31,
  MPEG: 0x50,
  MP3: 0x55,
  EXTENSIBLE: 0xfffe,
} as const;
const MAX_SAMPLE_WIDTH_BYTES = 8;
/** Valid bits, the channel mask and a GUID. */
export const EXTENSIBLE_BYTES = 22;
/** By the `fwHeadLayer` of an MPEG1WAVEFORMAT. */
const MPEG_LAYERS: Readonly<Record<number, string>> = { 1: Mime.MP1, 4: Mime.MP3 };

/** Reads a WAVEFORMATEX or WAVEFORMATEXTENSIBLE. Only MPEG audio comes without `blockAlignBytes`. */
export function readFmtChunk(reader: ByteReader, littleEndian: boolean): AudioFormat {
  let tag = reader.u16();
  const channelCount = reader.u16();
  const sampleRate = reader.u32();
  reader.skip(4);
  const statedAlign = reader.u16();
  const bits = reader.remaining >= 2 ? reader.u16() : 8;
  let extraBytes = reader.remaining >= 2 ? reader.u16() : 0;
  let channelMask: number | undefined;
  if (tag === FormatTag.EXTENSIBLE) {
    reader.skip(2);
    channelMask = reader.u32() || undefined;
    // The start of a GUID, which big-endian writers swap as one word or as two.
    const [low, high] = [reader.u16(), reader.u16()];
    tag = low || high;
    reader.skip(Math.min(12, reader.remaining));
    extraBytes -= EXTENSIBLE_BYTES;
  }
  const extra = reader.bytes(Math.max(0, Math.min(extraBytes, reader.remaining)));
  if (channelCount === 0 || sampleRate === 0)
    throw new MediaError('malformed', 'its format has no channels or no sample rate');
  const common = { kind: 'audio', sampleRate, channelCount, channelMask } as const;
  const unknown = (codecName: string): AudioFormat => ({
    ...common,
    mime: Mime.AUDIO_UNKNOWN,
    codecName,
    blockAlignBytes: statedAlign || 1,
  });
  const inBlocks = (mime: string): AudioFormat | undefined => {
    const codecConfig = extra.length > 0 ? extra : undefined;
    const format = { ...common, mime, blockAlignBytes: statedAlign, codedBits: bits, codecConfig };
    return littleEndian && framesInBlock(format, statedAlign) > 0 ? format : undefined;
  };
  const other = unknown(`WAV format 0x${tag.toString(16)}`);
  switch (tag) {
    case FormatTag.PCM:
    case FormatTag.FLOAT: {
      // Samples may sit in a wider container, which the block alignment tells, unless it is nonsense.
      const stated = statedAlign / channelCount;
      const needed = Math.ceil(bits / 8);
      const width = Number.isInteger(stated) && stated >= needed && stated <= MAX_SAMPLE_WIDTH_BYTES ? stated : needed;
      const encoding = pcmEncodingOf(tag === FormatTag.PCM ? 's' : 'f', width * 8, littleEndian);
      if (!encoding) return unknown(`${bits}-bit PCM`);
      const pcmEncoding = encoding === 's8' ? 'u8' : encoding;
      return { ...common, mime: Mime.PCM, pcmEncoding, blockAlignBytes: width * channelCount };
    }
    case FormatTag.ALAW:
      return { ...common, mime: Mime.G711_ALAW, blockAlignBytes: channelCount };
    case FormatTag.MULAW:
      return { ...common, mime: Mime.G711_MLAW, blockAlignBytes: channelCount };
    case FormatTag.ADPCM_IMA:
      return (bits >= Ima.MIN_BITS && bits <= Ima.MAX_BITS && inBlocks(Mime.ADPCM_IMA)) || other;
    case FormatTag.ADPCM_MS:
      return (bits === Ms.BITS && inBlocks(Mime.ADPCM_MS)) || other;
    case FormatTag.GSM:
      return (channelCount === 1 && statedAlign === Gsm.BLOCK_BYTES && inBlocks(Mime.GSM)) || other;
    case FormatTag.MPEG:
      return { ...common, mime: MPEG_LAYERS[extra[0] ?? 0] ?? Mime.MP2 };
    case FormatTag.MP3:
      return { ...common, mime: Mime.MP3 };
    default:
      return other;
  }
}

/** How many audio frames `sizeBytes` of a format with `blockAlignBytes` decode to. The last block may be partial. */
export function framesInBytes(format: AudioFormat, sizeBytes: number): number {
  const { blockAlignBytes = 1 } = format;
  const blocks = Math.floor(sizeBytes / blockAlignBytes);
  return blocks * framesInBlock(format, blockAlignBytes) + framesInBlock(format, sizeBytes % blockAlignBytes);
}
