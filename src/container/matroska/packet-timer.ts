import { latin1, readBigEndian } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { AacObjectType, parseAudioSpecificConfig } from '../../media/codec-config/aac.js';
import { parseFlacFrameHeader } from '../../media/codec-config/flac.js';
import { OPUS_SHORTEST_FRAME, opusPacketFrames, parseOpusHead } from '../../media/codec-config/opus.js';
import { parseVorbisConfig, VorbisPacketTimer } from '../../media/codec-config/vorbis.js';
import type { AudioFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { framesInBytes } from '../wav/fmt-chunk.js';
import { NS_PER_SECOND } from './nanoseconds.js';

const PacketFrames = { AAC: 1024, AC3: 1536, LAYER_1: 384, LAYER_2: 1152, LOW_RATE_LAYER_3: 576 } as const;
const LOWEST_MPEG1_RATE = 32_000;
const EAC3_PACKET_FRAMES = [256, 512, 768, 1536];
const DTS_CORE_SYNC = '\x7f\xfe\x80\x01';
const DTS_BLOCK_FRAMES = 32;
const ALAC_FRAME_LENGTH_OFFSET = 12;

/** What a codec's packets tell of their own times, in audio frames at the format's rate. */
export interface PacketTimer {
  /** How long the next packet lasts, or 0 if that cannot be told. */
  measure(packet: Uint8Array): number;
  /** Packets start a multiple of this apart, once `phaseFrames` is taken off. By default, the first packet's length. */
  readonly gridFrames?: number;
  /** Of the next packet. */
  phaseFrames?(): number;
  /** The first packet that a decoder sees gives no sound, and lasts at most this long. */
  readonly primingFrames?: number;
  /** Sound that the codec's own header asks to have cut from the start. */
  readonly preSkipFrames?: number;
}

export function createPacketTimer(format: AudioFormat, defaultDurationNs: number): PacketTimer {
  const { mime, sampleRate, blockAlignBytes, codecConfig = new Uint8Array(0) } = format;
  const statedFrames = Math.round((defaultDurationNs * sampleRate) / NS_PER_SECOND);
  const constant = (frames: number): PacketTimer => ({ measure: () => frames });
  switch (mime) {
    case Mime.OPUS: {
      const { preSkipFrames } = parseOpusHead(codecConfig);
      return { measure: opusPacketFrames, gridFrames: OPUS_SHORTEST_FRAME, preSkipFrames };
    }
    case Mime.VORBIS: {
      const timer = new VorbisPacketTimer(parseVorbisConfig(codecConfig));
      return {
        measure: (packet) => timer.measure(packet),
        gridFrames: timer.config.shortBlockFrames / 2,
        phaseFrames: () => timer.blockFrames / 4,
        primingFrames: timer.config.longBlockFrames / 2,
      };
    }
    case Mime.FLAC:
      return { measure: (packet) => parseFlacFrameHeader(packet)?.blockFrames ?? 0 };
    case Mime.PCM:
    case Mime.G711_ALAW:
    case Mime.G711_MLAW:
    case Mime.ADPCM_IMA:
    case Mime.ADPCM_MS:
    case Mime.GSM:
      return { measure: (packet) => (blockAlignBytes ? framesInBytes(format, packet.length) : 0) };
    case Mime.AAC:
      return constant(aacPacketFrames(codecConfig, sampleRate, statedFrames));
    case Mime.AC3:
      return constant(PacketFrames.AC3);
    case Mime.EAC3:
      return statedFrames > 0 ? constant(statedFrames) : { measure: eac3PacketFrames };
    case Mime.DTS:
      return { measure: (packet) => statedFrames || dtsPacketFrames(packet) };
    case Mime.MP1:
      return constant(PacketFrames.LAYER_1);
    case Mime.MP2:
      return constant(PacketFrames.LAYER_2);
    case Mime.MP3:
      return constant(sampleRate < LOWEST_MPEG1_RATE ? PacketFrames.LOW_RATE_LAYER_3 : PacketFrames.LAYER_2);
    case Mime.ALAC: {
      const field = codecConfig.subarray(ALAC_FRAME_LENGTH_OFFSET, ALAC_FRAME_LENGTH_OFFSET + 4);
      return constant(Math.min(sampleRate, readBigEndian(field)));
    }
    default:
      return constant(statedFrames);
  }
}

/** By the number of blocks in its first frame. The low sample rates, whose code takes that field, always have six. */
function eac3PacketFrames(packet: Uint8Array): number {
  const codes = (packet[4] ?? 0) >> 4;
  return codes >> 2 === 3 ? PacketFrames.AC3 : EAC3_PACKET_FRAMES[codes & 3]!;
}

/** By the number of blocks in its core frame, if it has one. */
function dtsPacketFrames(packet: Uint8Array): number {
  if (latin1(packet, 0, DTS_CORE_SYNC.length) !== DTS_CORE_SYNC) return 0;
  return (((((packet[4] ?? 0) & 1) << 6) | ((packet[5] ?? 0) >> 2)) + 1) * DTS_BLOCK_FRAMES;
}

/** Frames of 960, 512 and 480 exist too, so a stated duration is believed unless it is merely the usual one, rounded. */
function aacPacketFrames(codecConfig: Uint8Array, sampleRate: number, statedFrames: number): number {
  const config = unlessMalformed(() => parseAudioSpecificConfig(codecConfig));
  if (config?.objectType !== AacObjectType.LC) return statedFrames;
  const frames = Math.round((PacketFrames.AAC * (config.hasSbr ? 2 : 1) * sampleRate) / config.sampleRate);
  return statedFrames === 0 || Math.abs(statedFrames - frames) < sampleRate / 1000 ? frames : statedFrames;
}
