const SOFT_CODECS = ['raw', 'g711.alaw', 'g711.mlaw'];
const FFMPEG_CODECS = 'aac amrnb amrwb av1 flac gsm h263 h264 hevc mp3 mpeg2 mpeg4 opus vorbis vp8 vp9'.split(' ');

/** By the middle part of the name of one of Android's software decoders. */
const COMPONENTS: ReadonlyMap<string, string> = new Map([
  ...SOFT_CODECS.map((codec) => [codec, `OMX.acodec.${codec}.decoder`] as const),
  ...FFMPEG_CODECS.map((codec) => [codec, `OMX.ffmpeg.${codec}.decoder`] as const),
  ['avc', 'OMX.ffmpeg.h264.decoder'],
  ['av1-dav1d', 'OMX.ffmpeg.av1.decoder'],
]);

/** The component that runs under a name: ours for one of Android's software decoders, and otherwise the name itself. */
export function componentFor(name: string): string {
  return COMPONENTS.get(/^(?:OMX\.google|c2\.android)\.(.+)\.decoder$/.exec(name)?.[1] ?? '') ?? name;
}
