import { availableParallelism } from 'node:os';
import type { AudioFormat, MediaFormat, VideoFormat } from '../../../src/media/media-format.js';
import { Mime } from '../../../src/media/mime.js';

export type VideoTarget = VideoFormat & { readonly frameRate: number };

/**
 * One of ffmpeg's encoders, set up to keep up with a live source and to hold back only a few frames.
 * A change of scene gets no key frame, since that would move the later ones off the seconds at which files are split.
 */
export interface Implementation<Format extends MediaFormat> {
  /** For `-c`. */
  readonly name: string;
  /** Names the hardware that it needs. */
  readonly hardware?: string;
  /** What comes before the input, and the filters that bring a picture to the device. */
  readonly upload?: { readonly device: readonly string[]; readonly filters: readonly string[] };
  options(format: Format): string;
}

export interface FfmpegEncoding<Format extends MediaFormat> {
  readonly mime: string;
  /** In order of preference. */
  readonly implementations: readonly Implementation<Format>[];
  /** What to install where the usual builds lack it. */
  readonly remedy?: string;
}

const MIN_VIDEO_BIT_RATE = 200_000;
/** Below this rate, the frames that wait for a B-frame would be too large a part of what a crash may cost. */
const MIN_B_FRAME_RATE = 24;
/** The pixels a second that one core takes with each x264 preset, with room for the capture. */
const X264_PRESETS = [
  { name: 'veryfast', maxPixelRate: 16e6 },
  { name: 'superfast', maxPixelRate: 32e6 },
  { name: 'ultrafast', maxPixelRate: Infinity },
];
const AMR_REMEDY = 'install a build that has it (on Debian and Ubuntu, libavcodec-extra)';

const pixelRate = ({ width, height, frameRate }: VideoTarget): number => width * height * frameRate;

function bitRate(format: VideoTarget, bitsPerPixel = 0.12): string {
  const rate = format.bitRate ?? Math.max(MIN_VIDEO_BIT_RATE, Math.round(pixelRate(format) * bitsPerPixel));
  return `-b:v ${rate} -maxrate ${Math.round(rate * 1.5)} -bufsize ${rate * 2}`;
}

/** Constant quality, unless a bit rate was asked for. */
const quality = (format: VideoTarget, option: string): string => (format.bitRate ? bitRate(format) : option);

function x264Options(format: VideoTarget): string {
  const preset = X264_PRESETS.find(({ maxPixelRate }) => pixelRate(format) / availableParallelism() <= maxPixelRate)!;
  const bFrames = format.frameRate >= MIN_B_FRAME_RATE && preset.name !== 'ultrafast' ? 2 : 0;
  return `-preset ${preset.name} -tune zerolatency -bf ${bFrames} -b-pyramid none -sc_threshold 0 ${quality(format, '-crf 23')}`;
}

const realTime = (format: VideoTarget): string =>
  `-cpu-used 8 -lag-in-frames 0 -threads ${Math.min(8, availableParallelism())} ${bitRate(format, 0.1)}`;

const mpegOptions = (format: VideoTarget): string => `-sc_threshold 1000000000 ${quality(format, '-q:v 4')}`;

const HARDWARE = {
  videotoolbox: { hardware: 'VideoToolbox', options: (format) => `-realtime 1 -bf 0 ${bitRate(format)}` },
  nvenc: { hardware: 'NVENC', options: (format) => `-zerolatency 1 -delay 0 -bf 0 ${bitRate(format)}` },
  amf: { hardware: 'AMF', options: (format) => `-bf 0 ${bitRate(format)}` },
  qsv: { hardware: 'Quick Sync', options: (format) => `-pix_fmt nv12 -async_depth 1 -bf 0 ${bitRate(format)}` },
  vaapi: {
    hardware: 'VAAPI',
    upload: {
      device: ['-init_hw_device', 'vaapi=gpu', '-filter_hw_device', 'gpu'],
      filters: ['format=nv12', 'hwupload'],
    },
    options: (format) => `-bf 0 ${bitRate(format)}`,
  },
} satisfies Record<string, Omit<Implementation<VideoTarget>, 'name'>>;

const onHardware = (codec: string, ...kinds: (keyof typeof HARDWARE)[]): Implementation<VideoTarget>[] =>
  kinds.map((kind) => ({ name: `${codec}_${kind}`, ...HARDWARE[kind] }));

/** By the middle part of the component's name: `OMX.ffmpeg.<key>.encoder`. */
export const VIDEO_ENCODINGS: Readonly<Record<string, FfmpegEncoding<VideoTarget>>> = {
  h264: {
    mime: Mime.H264,
    implementations: [
      ...onHardware('h264', 'videotoolbox', 'nvenc', 'amf', 'vaapi', 'qsv'),
      { name: 'libx264', options: x264Options },
      { name: 'libopenh264', options: bitRate },
    ],
  },
  hevc: {
    mime: Mime.HEVC,
    implementations: [
      ...onHardware('hevc', 'videotoolbox', 'nvenc', 'amf', 'vaapi'),
      {
        name: 'libx265',
        options: (format) =>
          `-preset ultrafast -tune zerolatency -x265-params open-gop=0:scenecut=0 ${quality(format, '-crf 25')}`,
      },
    ],
  },
  av1: {
    mime: Mime.AV1,
    implementations: [
      ...onHardware('av1', 'nvenc', 'amf', 'vaapi', 'qsv'),
      { name: 'libaom-av1', options: (format) => `-usage realtime -row-mt 1 ${realTime(format)}` },
      {
        name: 'libsvtav1',
        options: (format) =>
          `-preset 10 -svtav1-params pred-struct=1:lookahead=0${format.bitRate ? `:rc=2 -b:v ${format.bitRate}` : ''}`,
      },
    ],
  },
  vp8: {
    mime: Mime.VP8,
    implementations: [{ name: 'libvpx', options: (format) => `-deadline realtime ${realTime(format)}` }],
  },
  vp9: {
    mime: Mime.VP9,
    implementations: [
      ...onHardware('vp9', 'vaapi'),
      { name: 'libvpx-vp9', options: (format) => `-deadline realtime -row-mt 1 ${realTime(format)}` },
    ],
  },
  mpeg4: { mime: Mime.MPEG4, implementations: [{ name: 'mpeg4', options: mpegOptions }] },
  h263: {
    mime: Mime.H263,
    implementations: [{ name: 'h263', options: mpegOptions }],
  },
};

const perChannel =
  (bitsPerSample: number) =>
  ({ bitRate, channelCount, sampleRate }: AudioFormat): string =>
    `-b:a ${bitRate ?? Math.round(bitsPerSample * Math.min(sampleRate, 48_000) * channelCount)}`;

export const AUDIO_ENCODINGS: Readonly<Record<string, FfmpegEncoding<AudioFormat>>> = {
  aac: {
    mime: Mime.AAC,
    implementations: [{ name: 'aac', options: (format) => `-aac_coder fast ${perChannel(5 / 3)(format)}` }],
  },
  opus: {
    mime: Mime.OPUS,
    implementations: [{ name: 'libopus', options: perChannel(4 / 3) }],
  },
  vorbis: {
    mime: Mime.VORBIS,
    implementations: [{ name: 'libvorbis', options: ({ bitRate }) => (bitRate ? `-b:a ${bitRate}` : '-q:a 5') }],
  },
  flac: { mime: Mime.FLAC, implementations: [{ name: 'flac', options: () => '-sample_fmt s16' }] },
  amrnb: {
    mime: Mime.AMR_NB,
    implementations: [{ name: 'libopencore_amrnb', options: ({ bitRate = 12_200 }) => `-b:a ${bitRate}` }],
    remedy: AMR_REMEDY,
  },
  amrwb: {
    mime: Mime.AMR_WB,
    implementations: [{ name: 'libvo_amrwbenc', options: ({ bitRate = 23_850 }) => `-b:a ${bitRate}` }],
    remedy: AMR_REMEDY,
  },
};
