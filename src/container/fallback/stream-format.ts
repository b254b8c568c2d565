import { FFMPEG_CODEC_NAMES } from '../../ffmpeg/codec-names.js';
import type { NutStream } from '../../ffmpeg/nut/nut-headers.js';
import { nearestOrientation } from '../../media/decoded-format.js';
import type { AudioFormat, MediaFormat, VideoFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { pcmEncodingOf } from '../../media/pcm-encoding.js';
import type { BlockLayout } from './avi-header.js';
import type { ListedStream } from './input-log.js';

const MIME_TYPES: ReadonlyMap<string, string> = new Map([
  ...[...FFMPEG_CODEC_NAMES].map(([mime, name]) => [name, mime] as const),
  ['mpeg1video', Mime.MPEG2],
]);
/** Types whose decoders must be told the size of a block. */
const BLOCK_TYPES: readonly string[] = [Mime.ADPCM_IMA, Mime.ADPCM_MS, Mime.GSM, Mime.AUDIO_OTHER];
/** The others store decoding times, or none. */
const CONTAINERS_WITH_PRESENTATION_TIMES = 'dhav flv hls ivf live_flv matroska mov mpeg mpegts mxf nut ogg wtv'.split(
  ' ',
);

/** All that ffmpeg has said of an audio or video stream. */
export interface StreamFacts {
  readonly listed: ListedStream;
  readonly nut: NutStream;
  readonly layout: BlockLayout;
}

export function streamFormat(facts: StreamFacts, container: string): MediaFormat {
  const { listed, nut } = facts;
  const otherType = nut.audio ? Mime.AUDIO_OTHER : Mime.VIDEO_OTHER;
  const mime = MIME_TYPES.get(listed.codecName);
  const common = {
    ...(mime ? { mime } : { mime: otherType, codecName: listed.codecName }),
    codecConfig: nut.codecConfig.length > 0 ? nut.codecConfig : undefined,
  };
  if (nut.audio) return audioFormat({ kind: 'audio', ...common, ...nut.audio }, facts);
  return videoFormat({ kind: 'video', width: 0, height: 0, ...common, ...nut.video }, facts, container);
}

function audioFormat(format: AudioFormat, { listed, layout }: StreamFacts): AudioFormat {
  const [, type, bits, order] = /^pcm_([sf])(\d+)(le|be)?$/.exec(listed.codecName) ?? [];
  const signed = type && pcmEncodingOf(type as 's' | 'f', Number(bits), order === 'le');
  const pcmEncoding = listed.codecName === 'pcm_u8' ? 'u8' : signed;
  if (pcmEncoding)
    return { ...format, mime: Mime.PCM, codecName: undefined, pcmEncoding, channelMask: layout.channelMask };
  return BLOCK_TYPES.includes(format.mime) ? { ...format, ...layout } : { ...format, bitRate: layout.bitRate };
}

function videoFormat(format: VideoFormat, { listed, layout }: StreamFacts, container: string): VideoFormat {
  const { details, rotationDegrees = 0 } = listed;
  const tag = Number(/ \/ (0x[0-9A-F]{4,8})\)/.exec(details)?.[1]);
  // The last is the container's own.
  const [, across, down] = [...details.matchAll(/SAR (\d+):(\d+)/g)].at(-1) ?? [];
  const isOther = format.mime === Mime.VIDEO_OTHER;
  return {
    ...format,
    // In a transport stream it is only the stream type.
    codecTag: isOther || tag > 0xffff ? tag || undefined : undefined,
    codedBits: layout.codedBits,
    hasPalette: container === 'avi' && details.includes(', pal8') && (layout.codedBits ?? Infinity) <= 8,
    pixelAspect: /, SAR /.test(details) ? Number(across) / Number(down) || undefined : undefined,
    orientation: nearestOrientation(-rotationDegrees, false),
    frameRate: Number(/ ([\d.]+) (?:fps|tbr)/.exec(details)?.[1]) || undefined,
    // Only the wire for decoding times carries `codedBits`, which many of the rarer codecs need.
    hasDecodeTimes: isOther || !CONTAINERS_WITH_PRESENTATION_TIMES.includes(container),
  };
}
