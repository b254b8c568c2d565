import { pcmEncodingOf, pcmSampleBytes } from '../../media/pcm-encoding.js';
import type { AudioFormat, PcmEncoding } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import type { Box } from './boxes.js';
import { readEsDescriptor } from './es-descriptor.js';

const MIME_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '.mp1': Mime.MP1,
    '.mp2': Mime.MP2,
    '.mp3': Mime.MP3,
    'ac-3': Mime.AC3,
    'ec-3': Mime.EAC3,
    alac: Mime.ALAC,
    alaw: Mime.G711_ALAW,
    ulaw: Mime.G711_MLAW,
    fLaC: Mime.FLAC,
    Opus: Mime.OPUS,
    samr: Mime.AMR_NB,
    sawb: Mime.AMR_WB,
  }),
);

const LpcmFlag = { FLOAT: 1, BIG_ENDIAN: 2, SIGNED: 4 } as const;
const FLAC_STREAM_INFO = { start: 8, end: 42 } as const;

type FindChild = (type: string) => Box | undefined;

/** Reads an AudioSampleEntry, or a QuickTime sound description of version 0, 1 or 2. */
export function readAudioEntry(entry: Box, isIsoVersion1: boolean, timescale: number): AudioFormat {
  const reader = entry.reader();
  reader.skip(8);
  const version = reader.u16();
  reader.skip(6);
  let channelCount = reader.u16();
  let bits = reader.u16();
  reader.skip(4);
  let sampleRate = reader.u32() >>> 16;
  let lpcmFlags = 0;
  if (version === 1 && !isIsoVersion1) reader.skip(16);
  if (version === 2) {
    reader.skip(4);
    sampleRate = Math.round(reader.f64());
    channelCount = reader.u32();
    reader.skip(4);
    bits = reader.u32();
    lpcmFlags = reader.u32();
    reader.skip(8);
  }
  const boxes = entry.children(reader.position).flatMap((box) => (box.type === 'wave' ? box.children() : box));
  const child: FindChild = (type) => boxes.find((box) => box.type === type);
  const esds = child('esds');
  const described = esds && readEsDescriptor(esds);
  const pcmEncoding = readPcmEncoding(entry.type, bits, lpcmFlags, child);
  const mime = pcmEncoding ? Mime.PCM : (MIME_TYPES.get(entry.type) ?? described?.mime);
  // The 16-bit field cannot hold higher rates.
  if (sampleRate === 0 || (pcmEncoding && timescale > 0xffff && sampleRate === (timescale & 0xffff)))
    sampleRate = timescale;
  const isAmr = mime === Mime.AMR_NB || mime === Mime.AMR_WB;
  const sampleBytes = pcmEncoding
    ? pcmSampleBytes(pcmEncoding)
    : Number(mime === Mime.G711_ALAW || mime === Mime.G711_MLAW);
  return {
    kind: 'audio',
    ...(mime?.startsWith('audio/') ? { mime } : { mime: Mime.AUDIO_UNKNOWN, codecName: entry.type }),
    sampleRate,
    channelCount: isAmr ? 1 : channelCount,
    pcmEncoding,
    blockAlignBytes: sampleBytes * channelCount || undefined,
    codecConfig: described?.codecConfig ?? readCodecConfig(child),
    encrypted: entry.type === 'enca' || entry.type === 'drms',
  };
}

function readPcmEncoding(type: string, bits: number, lpcmFlags: number, child: FindChild): PcmEncoding | undefined {
  const littleEndian = child('enda')?.payload.at(-1) === 1;
  switch (type) {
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

function readCodecConfig(child: FindChild): Uint8Array | undefined {
  const alac = child('alac')?.payload;
  if (alac) return Buffer.concat([Uint8Array.of(0, 0, 0, alac.length + 8), Buffer.from('alac'), alac]);
  const opus = child('dOps');
  return opus ? opusHead(opus) : child('dfLa')?.payload.subarray(FLAC_STREAM_INFO.start, FLAC_STREAM_INFO.end);
}

/** dOps holds the fields of OpusHead, but big-endian. */
function opusHead(dOps: Box): Uint8Array {
  const reader = dOps.reader();
  reader.skip(1);
  const swapped = (count: number): number[] => [...reader.bytes(count)].reverse();
  const fields = [1, reader.u8(), ...swapped(2), ...swapped(4), ...swapped(2)];
  return Buffer.concat([Buffer.from('OpusHead'), Uint8Array.from(fields), reader.bytes(reader.remaining)]);
}
