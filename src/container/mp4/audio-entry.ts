import type { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { printable } from '../../foundation/printable.js';
import type { AudioFormat, PcmEncoding } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { pcmEncodingOf, pcmSampleBytes } from '../../media/pcm-encoding.js';
import { readAudioConfig, type FindChild } from './audio-config.js';
import type { Box } from './boxes.js';
import { readEsDescriptor } from './es-descriptor.js';
import { readProtection } from './protection.js';

const MIME_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '.mp1': Mime.MP1,
    '.mp2': Mime.MP2,
    '.mp3': Mime.MP3,
    'ms\0P': Mime.MP2,
    'ms\0U': Mime.MP3,
    'ac-3': Mime.AC3,
    sac3: Mime.AC3,
    'ec-3': Mime.EAC3,
    alac: Mime.ALAC,
    alaw: Mime.G711_ALAW,
    ulaw: Mime.G711_MLAW,
    dtsc: Mime.DTS,
    dtsh: Mime.DTS,
    dtsl: Mime.DTS,
    dtse: Mime.DTS,
    'DTS ': Mime.DTS,
    fLaC: Mime.FLAC,
    Opus: Mime.OPUS,
    samr: Mime.AMR_NB,
    sawb: Mime.AMR_WB,
  }),
);

const LpcmFlag = { FLOAT: 1, BIG_ENDIAN: 2, SIGNED: 4, ALIGNED_HIGH: 16 } as const;
/** The rate field has 16 bits before its point. */
const RATE_FIELD_MASK = 0xffff;

/** Reads an AudioSampleEntry, or a QuickTime sound description of version 0, 1 or 2. */
export function readAudioEntry(entry: Box, isIsoVersion1: boolean, timescale: number): AudioFormat {
  const reader = entry.reader();
  const { bits, lpcmFlags, ...stated } = readFields(reader, isIsoVersion1);
  const boxes = entry.children(reader.position).flatMap((box) => (box.type === 'wave' ? box.children() : box));
  const child: FindChild = (type) => boxes.find((box) => box.type === type);
  const { type, encrypted } = readProtection(entry, child('sinf'));
  const esds = child('esds');
  const described = esds && readEsDescriptor(esds);
  const pcmEncoding = readPcmEncoding(type, bits, lpcmFlags, child);
  const mime = pcmEncoding ? Mime.PCM : (MIME_TYPES.get(type) ?? described?.mime);
  const rateOverflowed = stated.sampleRate === 0 || stated.sampleRate === (timescale & RATE_FIELD_MASK);
  const sampleRate = child('srat')?.full().reader.u32() ?? (rateOverflowed ? timescale : stated.sampleRate);
  const isG711 = mime === Mime.G711_ALAW || mime === Mime.G711_MLAW;
  const sampleBytes = pcmEncoding ? pcmSampleBytes(pcmEncoding) : Number(isG711);
  if (sampleBytes > 0 && stated.channelCount === 0) throw new MediaError('malformed', 'its sound has no channels');
  const format: AudioFormat = {
    kind: 'audio',
    mime: mime?.startsWith('audio/') ? mime : Mime.AUDIO_UNKNOWN,
    sampleRate,
    channelCount: stated.channelCount,
    pcmEncoding,
    blockAlignBytes: sampleBytes * stated.channelCount || undefined,
    encrypted,
    ...readAudioConfig(mime, child, described?.codecConfig),
  };
  return format.mime === Mime.AUDIO_UNKNOWN ? { ...format, codecName: printable(type) } : format;
}

function readFields(
  reader: ByteReader,
  isIsoVersion1: boolean,
): { sampleRate: number; channelCount: number; bits: number; lpcmFlags: number } {
  reader.skip(8);
  const version = reader.u16();
  reader.skip(6);
  const early = { channelCount: reader.u16(), bits: reader.u16() };
  reader.skip(4);
  const earlyRate = reader.u32() >>> 16;
  if (version === 1 && !isIsoVersion1) reader.skip(16);
  if (version !== 2) return { ...early, sampleRate: earlyRate, lpcmFlags: 0 };
  reader.skip(4);
  const sampleRate = Math.max(0, Math.round(reader.f64()) || 0);
  const channelCount = reader.u32();
  reader.skip(4);
  const validBits = reader.u32();
  const lpcmFlags = reader.u32();
  const storedBits = (8 * reader.u32()) / channelCount;
  reader.skip(4);
  // Samples at the bottom of wider words fit no encoding of ours, and 0 bits leaves the codec unknown.
  const isPadded = storedBits > validBits;
  const bits = isPadded ? (lpcmFlags & LpcmFlag.ALIGNED_HIGH ? storedBits : 0) : validBits;
  return { sampleRate, channelCount, bits, lpcmFlags };
}

function readPcmEncoding(type: string, bits: number, lpcmFlags: number, child: FindChild): PcmEncoding | undefined {
  const littleEndian = child('enda')?.payload.at(-1) === 1;
  switch (type) {
    case 'NONE':
    case 'raw ':
      return bits === 8 ? 'u8' : pcmEncodingOf('s', bits, false);
    case 'twos':
    case 'sowt':
      return pcmEncodingOf('s', bits, type === 'sowt');
    case 'in24':
    case 'in32':
    case 'fl32':
    case 'fl64':
      return pcmEncodingOf(type.startsWith('fl') ? 'f' : 's', Number(type.slice(2)), littleEndian);
    case 'lpcm':
      if (bits === 8 && !(lpcmFlags & LpcmFlag.SIGNED)) return 'u8';
      return pcmEncodingOf(lpcmFlags & LpcmFlag.FLOAT ? 'f' : 's', bits, !(lpcmFlags & LpcmFlag.BIG_ENDIAN));
    case 'ipcm':
    case 'fpcm': {
      const [formatFlags = 0, sampleBits = 0] = child('pcmC')?.payload.subarray(4) ?? [];
      return pcmEncodingOf(type === 'fpcm' ? 'f' : 's', sampleBits, (formatFlags & 1) === 1);
    }
    default:
      return undefined;
  }
}
