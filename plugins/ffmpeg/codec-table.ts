import { Mime } from '../../src/media/mime.js';

export interface FfmpegCodec {
  readonly mime: string;
  /** ffmpeg's name for the codec. */
  readonly name: string;
  /** The decoder to ask for, where the one with the codec's own name is not the usual one. */
  readonly decoder?: string;
  /** Its four-character code in NUT. Sound needs none, since its decoder is named. */
  readonly tag?: string;
  readonly hardware?: true;
}

/** By the middle part of the component's name: `OMX.ffmpeg.<key>.decoder`. */
export const FFMPEG_CODECS: ReadonlyMap<string, FfmpegCodec> = new Map<string, FfmpegCodec>([
  ['h264', { mime: Mime.H264, name: 'h264', tag: 'H264', hardware: true }],
  ['hevc', { mime: Mime.HEVC, name: 'hevc', tag: 'HEVC', hardware: true }],
  ['av1', { mime: Mime.AV1, name: 'av1', tag: 'AV01' }],
  ['vp8', { mime: Mime.VP8, name: 'vp8', tag: 'VP80', hardware: true }],
  ['vp9', { mime: Mime.VP9, name: 'vp9', tag: 'VP90', hardware: true }],
  ['mpeg2', { mime: Mime.MPEG2, name: 'mpeg2video', tag: 'mpg2', hardware: true }],
  ['mpeg4', { mime: Mime.MPEG4, name: 'mpeg4', tag: 'mp4v' }],
  ['h263', { mime: Mime.H263, name: 'h263', tag: 'H263' }],
  ['mjpeg', { mime: Mime.MJPEG, name: 'mjpeg', tag: 'MJPG' }],
  ['aac', { mime: Mime.AAC, name: 'aac' }],
  ['mp1', { mime: Mime.MP1, name: 'mp1', decoder: 'mp1float' }],
  ['mp2', { mime: Mime.MP2, name: 'mp2', decoder: 'mp2float' }],
  ['mp3', { mime: Mime.MP3, name: 'mp3', decoder: 'mp3float' }],
  ['opus', { mime: Mime.OPUS, name: 'opus' }],
  ['flac', { mime: Mime.FLAC, name: 'flac' }],
  ['alac', { mime: Mime.ALAC, name: 'alac' }],
  ['ac3', { mime: Mime.AC3, name: 'ac3' }],
  ['eac3', { mime: Mime.EAC3, name: 'eac3' }],
  ['amrnb', { mime: Mime.AMR_NB, name: 'amr_nb', decoder: 'amrnb' }],
  ['amrwb', { mime: Mime.AMR_WB, name: 'amr_wb', decoder: 'amrwb' }],
  ['g711.alaw', { mime: Mime.G711_ALAW, name: 'pcm_alaw' }],
  ['g711.mlaw', { mime: Mime.G711_MLAW, name: 'pcm_mulaw' }],
]);
