import type { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import type { AudioFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { pcmEncodingOf } from '../../media/pcm-encoding.js';

const FormatTag = { PCM: 1, FLOAT: 3, ALAW: 6, MULAW: 7, EXTENSIBLE: 0xfffe } as const;
const MAX_SAMPLE_WIDTH_BYTES = 8;

/** Reads a WAVEFORMATEX or WAVEFORMATEXTENSIBLE. */
export function readFmtChunk(reader: ByteReader, littleEndian: boolean): AudioFormat & { blockAlignBytes: number } {
  let tag = reader.u16();
  const channelCount = reader.u16();
  const sampleRate = reader.u32();
  reader.skip(4);
  const statedAlign = reader.u16();
  const bits = reader.remaining >= 2 ? reader.u16() : 8;
  let channelMask: number | undefined;
  if (tag === FormatTag.EXTENSIBLE) {
    reader.skip(4);
    channelMask = reader.u32() || undefined;
    // The start of a GUID, which big-endian writers swap as one word or as two.
    tag = reader.u16() || reader.u16();
  }
  if (channelCount === 0 || sampleRate === 0)
    throw new MediaError('malformed', 'its format has no channels or no sample rate');
  const common = { kind: 'audio', sampleRate, channelCount, channelMask } as const;
  if (tag === FormatTag.ALAW || tag === FormatTag.MULAW) {
    return { ...common, mime: tag === FormatTag.ALAW ? Mime.G711_ALAW : Mime.G711_MLAW, blockAlignBytes: channelCount };
  }
  // Samples may sit in a wider container, which the block alignment tells, unless it is nonsense.
  const stated = statedAlign / channelCount;
  const needed = Math.ceil(bits / 8);
  const width = Number.isInteger(stated) && stated >= needed && stated <= MAX_SAMPLE_WIDTH_BYTES ? stated : needed;
  const isLinear = tag === FormatTag.PCM || tag === FormatTag.FLOAT;
  const encoding = isLinear ? pcmEncodingOf(tag === FormatTag.PCM ? 's' : 'f', width * 8, littleEndian) : undefined;
  if (encoding) {
    return {
      ...common,
      mime: Mime.PCM,
      pcmEncoding: encoding === 's8' ? 'u8' : encoding,
      blockAlignBytes: width * channelCount,
    };
  }
  const codecName = isLinear ? `${bits}-bit PCM` : `WAV format 0x${tag.toString(16)}`;
  return { ...common, mime: Mime.AUDIO_UNKNOWN, codecName, blockAlignBytes: statedAlign || 1 };
}
