export interface Size {
  readonly width: number;
  readonly height: number;
}

/** How to turn a stored picture for display: first mirrored left to right if so marked, then rotated clockwise. */
export interface Orientation {
  readonly rotationDegrees: 0 | 90 | 180 | 270;
  readonly mirrored: boolean;
}

/** What a stream says of its colours. A member that it leaves unspecified is absent. */
export interface ColorInfo {
  readonly matrix?: 'bt601' | 'bt709' | 'bt2020' | 'smpte240m' | 'fcc';
  readonly range?: 'limited' | 'full';
  readonly transfer?: 'sdr' | 'pq' | 'hlg';
  readonly primaries?: 'bt601' | 'bt709' | 'bt2020' | 'p3';
}

/** Layouts of linear PCM, by ffmpeg's names. Samples narrower than their container are aligned to its top. */
export type PcmEncoding =
  'u8' | 's8' | `${'s16' | 's24' | 's32' | 's40' | 's48' | 's56' | 's64' | 'f32' | 'f64'}${'le' | 'be'}`;

interface TrackFormat {
  readonly mime: string;
  /** Names the codec where the MIME type does not: see Mime.AUDIO_OTHER and Mime.AUDIO_UNKNOWN. */
  readonly codecName?: string;
  /** The container's four-character code as a little-endian number, for codecs whose decoding it steers. */
  readonly codecTag?: number;
  /**
   * Codec-specific data, in the layout of ffmpeg's extradata:
   * - H.264, HEVC, AV1: the payload of avcC, hvcC or av1C. NAL units are then length-prefixed; with no configuration,
   *   or one that begins with a start code, they are in Annex B form.
   * - AAC: the AudioSpecificConfig, and samples have no ADTS header. Without it, each sample has its ADTS header.
   * - Vorbis, Theora: the three headers, Xiph-laced. Opus: OpusHead. FLAC: the 34 bytes of STREAMINFO.
   * - ALAC: the 36-byte `alac` box. ADPCM, GSM: what follows `cbSize` in a WAVEFORMATEX.
   */
  readonly codecConfig?: Uint8Array;
  /** Of a coded sample or pixel, for codecs whose decoding it steers, such as ADPCM. */
  readonly codedBits?: number;
  /** In bits a second, where the container states it. */
  readonly bitRate?: number;
  /** The container announces the track, but nothing that could be decoded was found in it. */
  readonly isEmpty?: boolean;
  readonly encrypted?: boolean;
}

export interface AudioFormat extends TrackFormat {
  readonly kind: 'audio';
  /** As the container states them. The decoder's output has the last word, as with HE-AAC. */
  readonly sampleRate: number;
  readonly channelCount: number;
  /** Speaker positions as in WAVE_FORMAT_EXTENSIBLE. Absent means the usual layout for the count. */
  readonly channelMask?: number;
  /** Present exactly when the type is Mime.PCM. */
  readonly pcmEncoding?: PcmEncoding;
  /** For codecs that work in blocks of a fixed size. Each sample holds a whole number of them. */
  readonly blockAlignBytes?: number;
  /** MPEG audio whose headers name no bit rate, so that only the size of a sample tells where its frame ends. */
  readonly isFreeFormat?: boolean;
}

export interface VideoFormat extends TrackFormat, Size {
  readonly kind: 'video';
  /** Width of a pixel over its height, where the container states it. It then overrides the bitstream's. */
  readonly pixelAspect?: number;
  readonly orientation?: Orientation;
  /** What the container states. The bitstream's own values override it. */
  readonly color?: ColorInfo;
  /** The average, for matching and reporting. Timing comes from timestamps alone. */
  readonly frameRate?: number;
  /** How many frames can precede one in decoding order and follow it on screen, for streams that do not say. */
  readonly reorderFrames?: number;
  /**
   * Samples carry decoding times, as in AVI. A picture is then presented at the time of the sample with which the
   * decoder lets it out.
   */
  readonly hasDecodeTimes?: boolean;
  /** `codecConfig` ends in the colours that its pixels index, as AVI stores them. */
  readonly hasPalette?: boolean;
}

/** What a track holds, and so what a decoder is configured with. */
export type MediaFormat = AudioFormat | VideoFormat;

export type TrackKind = MediaFormat['kind'];
