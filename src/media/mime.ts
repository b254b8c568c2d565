/** Media types, spelled as Android spells them wherever it has one. */
export const Mime = {
  AAC: 'audio/mp4a-latm',
  AC3: 'audio/ac3',
  ADPCM_IMA: 'audio/x-adpcm-dvi-ima',
  ADPCM_MS: 'audio/x-adpcm-ms',
  ALAC: 'audio/alac',
  AMR_NB: 'audio/3gpp',
  AMR_WB: 'audio/amr-wb',
  DTS: 'audio/vnd.dts',
  EAC3: 'audio/eac3',
  FLAC: 'audio/flac',
  G711_ALAW: 'audio/g711-alaw',
  G711_MLAW: 'audio/g711-mlaw',
  /** GSM 6.10 as WAV packs it: two frames in 65 bytes. */
  GSM: 'audio/gsm',
  MP1: 'audio/mpeg-L1',
  MP2: 'audio/mpeg-L2',
  MP3: 'audio/mpeg',
  OPUS: 'audio/opus',
  PCM: 'audio/raw',
  VORBIS: 'audio/vorbis',
  /** A codec with no type of its own. The format's `codecName` is ffmpeg's name for it. */
  AUDIO_OTHER: 'audio/x-ffmpeg',
  /** A codec that the extractor does not know. The format's `codecName` is the container's word for it. */
  AUDIO_UNKNOWN: 'audio/x-unknown',

  AV1: 'video/av01',
  H263: 'video/3gpp',
  H264: 'video/avc',
  HEVC: 'video/hevc',
  MJPEG: 'video/mjpeg',
  MPEG2: 'video/mpeg2',
  MPEG4: 'video/mp4v-es',
  PRORES: 'video/prores',
  THEORA: 'video/theora',
  VP8: 'video/x-vnd.on2.vp8',
  VP9: 'video/x-vnd.on2.vp9',
  /** As AUDIO_OTHER and AUDIO_UNKNOWN. */
  VIDEO_OTHER: 'video/x-ffmpeg',
  VIDEO_UNKNOWN: 'video/x-unknown',
} as const;

export const isUnknownType = (mime: string): boolean => mime === Mime.AUDIO_UNKNOWN || mime === Mime.VIDEO_UNKNOWN;
