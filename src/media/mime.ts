/** Media types, spelled as Android spells them wherever it has one. */
export const Mime = {
  AAC: 'audio/mp4a-latm',
  AC3: 'audio/ac3',
  ALAC: 'audio/alac',
  AMR_NB: 'audio/3gpp',
  AMR_WB: 'audio/amr-wb',
  EAC3: 'audio/eac3',
  FLAC: 'audio/flac',
  G711_ALAW: 'audio/g711-alaw',
  G711_MLAW: 'audio/g711-mlaw',
  MP1: 'audio/mpeg-L1',
  MP2: 'audio/mpeg-L2',
  MP3: 'audio/mpeg',
  OPUS: 'audio/opus',
  PCM: 'audio/raw',
  /** A codec that the extractor does not know. The format's `codecName` is the container's word for it. */
  AUDIO_UNKNOWN: 'audio/x-unknown',

  AV1: 'video/av01',
  H263: 'video/3gpp',
  H264: 'video/avc',
  HEVC: 'video/hevc',
  MJPEG: 'video/mjpeg',
  MPEG2: 'video/mpeg2',
  MPEG4: 'video/mp4v-es',
  VP8: 'video/x-vnd.on2.vp8',
  VP9: 'video/x-vnd.on2.vp9',
  /** As AUDIO_UNKNOWN. */
  VIDEO_UNKNOWN: 'video/x-unknown',
} as const;
