import {
  MAX_RESERVOIR_BYTES,
  MPEG_AUDIO_HEADER_BYTES,
  parseMpegAudioHeader,
  type MpegAudioHeader,
} from '../../media/codec-config/mpeg-audio.js';
import { Mime } from '../../media/mime.js';
import type { FrameSyntax, PacketHeader } from '../frames/frame-syntax.js';
import { readEncoderSummary } from './encoder-summary.js';

const MIME_TYPES = [Mime.MP1, Mime.MP2, Mime.MP3];
/** What 640 kb/s, the most that LAME writes, takes at 8 kHz. */
const MAX_FREE_BYTES = 5761;
/** What 8 kb/s takes at 48 kHz. */
const MIN_FREE_BYTES = 24;
const MAX_FALSE_HEADERS = 4;

interface Header extends PacketHeader {
  readonly fields: MpegAudioHeader;
}

function toHeader(fields: MpegAudioHeader, sizeBytes: number): Header {
  const { frames, sampleRate, layer, channelCount, isFreeFormat, sideInfoOffset, sideInfoBytes } = fields;
  return {
    fields,
    sizeBytes,
    frames,
    sampleRate,
    formatKey: formatKeyOf(sampleRate, layer, channelCount, isFreeFormat),
    reservoirBytes: layer === 3 ? sizeBytes - sideInfoOffset - sideInfoBytes : undefined,
  };
}

const formatKeyOf = (sampleRate: number, layer: number, channelCount: number, isFreeFormat: boolean): number =>
  (sampleRate << 5) | (layer << 3) | (channelCount << 1) | Number(isFreeFormat);

function parse(data: Uint8Array, offset: number, previous?: Header): Header | undefined {
  const fields = parseMpegAudioHeader(data, offset);
  const header = fields && toHeader(fields, fields.sizeBytes);
  if (!header?.fields.isFreeFormat || header.formatKey !== previous?.formatKey) return header;
  // In free format the bit rate is constant, so only the padding varies.
  return toHeader(header.fields, previous.sizeBytes - previous.fields.paddingBytes + header.fields.paddingBytes);
}

/** A free-format packet ends at the first like header that has another as far behind it, or the end of the stream. */
async function measure(header: Header, read: (length: number) => Promise<Uint8Array>): Promise<Header | undefined> {
  const { fields, formatKey } = header;
  const data = await read(2 * MAX_FREE_BYTES + 2 * MPEG_AUDIO_HEADER_BYTES);
  let attempts = 0;
  for (let size = data.indexOf(0xff, 1); size > 0 && size <= MAX_FREE_BYTES; size = data.indexOf(0xff, size + 1)) {
    if (parse(data, size)?.formatKey !== formatKey) continue;
    if (size < MIN_FREE_BYTES + fields.sideInfoBytes || ++attempts > MAX_FALSE_HEADERS) return undefined;
    if (isLikeQuietPcm(data.subarray(0, size))) return undefined;
    const measured = toHeader(fields, size);
    const third = size + parse(data, size, measured)!.sizeBytes;
    if (third === data.length || parse(data, third)?.formatKey === formatKey) return measured;
  }
  return undefined;
}

/** Its bytes are all just above or below zero, and each rise through zero looks like a free-format header. */
function isLikeQuietPcm(data: Uint8Array): boolean {
  const isSmall = (byte: number): boolean => byte < 0x10 || byte >= 0xf0;
  return data.every(isSmall) && data.includes(0xff, MPEG_AUDIO_HEADER_BYTES);
}

export const mpegAudioSyntax: FrameSyntax<Header> = {
  name: 'MPEG audio',
  headerBytes: MPEG_AUDIO_HEADER_BYTES,
  syncByte: 0xff,
  convincingPackets: 4,
  reachBytes: MAX_RESERVOIR_BYTES,
  parse,
  measure,
  describe: ({ fields: { layer, sampleRate, channelCount, isFreeFormat } }) => ({
    kind: 'audio',
    mime: MIME_TYPES[layer - 1]!,
    sampleRate,
    channelCount,
    ...(isFreeFormat && { isFreeFormat }),
  }),
  readSummary: ({ fields }, packet) => readEncoderSummary(fields, packet),
};
