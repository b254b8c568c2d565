import { FFMPEG_CODEC_NAMES } from '../../src/ffmpeg/codec-names.js';
import { Mime } from '../../src/media/mime.js';

export interface FfmpegCodec {
  readonly mime: string;
  /** ffmpeg's name for the codec. A generic component has none, and takes it from each track. */
  readonly name: string | undefined;
  /** The decoder to ask for, where the one with the codec's own name is not the usual one. Null leaves it to `tag`. */
  readonly decoder?: string | null;
  /** The four-character code on the wire, for a track that has none of its own. */
  readonly tag?: string;
  readonly hardware?: true;
  /** Its packets tell the decoder all that it needs, so ffmpeg need not study the stream. It always gets `tag`. */
  readonly describesItself?: true;
}

const DECODERS: Readonly<Record<string, Omit<FfmpegCodec, 'name'>>> = {
  h264: { mime: Mime.H264, tag: 'H264', hardware: true, describesItself: true },
  hevc: { mime: Mime.HEVC, tag: 'HEVC', hardware: true, describesItself: true },
  // The decoder named av1 works only on hardware, and which library does the work instead depends on the build.
  av1: { mime: Mime.AV1, decoder: null, tag: 'AV01', describesItself: true },
  vp8: { mime: Mime.VP8, tag: 'VP80', hardware: true, describesItself: true },
  vp9: { mime: Mime.VP9, tag: 'VP90', hardware: true, describesItself: true },
  mpeg2: { mime: Mime.MPEG2, tag: 'mpg2', hardware: true },
  mpeg4: { mime: Mime.MPEG4, tag: 'mp4v' },
  h263: { mime: Mime.H263, tag: 'H263' },
  mjpeg: { mime: Mime.MJPEG, tag: 'MJPG' },
  prores: { mime: Mime.PRORES, tag: 'apcn' },
  theora: { mime: Mime.THEORA, tag: 'theo' },
  aac: { mime: Mime.AAC },
  mp1: { mime: Mime.MP1, decoder: 'mp1float' },
  mp2: { mime: Mime.MP2, decoder: 'mp2float' },
  mp3: { mime: Mime.MP3, decoder: 'mp3float' },
  opus: { mime: Mime.OPUS },
  vorbis: { mime: Mime.VORBIS },
  flac: { mime: Mime.FLAC },
  alac: { mime: Mime.ALAC },
  ac3: { mime: Mime.AC3 },
  eac3: { mime: Mime.EAC3 },
  dts: { mime: Mime.DTS },
  amrnb: { mime: Mime.AMR_NB },
  amrwb: { mime: Mime.AMR_WB },
  gsm: { mime: Mime.GSM },
  'adpcm.ima': { mime: Mime.ADPCM_IMA },
  'adpcm.ms': { mime: Mime.ADPCM_MS },
  'g711.alaw': { mime: Mime.G711_ALAW },
  'g711.mlaw': { mime: Mime.G711_MLAW },
  'generic.audio': { mime: Mime.AUDIO_OTHER },
  'generic.video': { mime: Mime.VIDEO_OTHER },
};

/** By the middle part of the component's name: `OMX.ffmpeg.<key>.decoder`. */
export const FFMPEG_CODECS: ReadonlyMap<string, FfmpegCodec> = new Map(
  Object.entries(DECODERS).map(([key, codec]) => [key, { ...codec, name: FFMPEG_CODEC_NAMES.get(codec.mime) }]),
);
