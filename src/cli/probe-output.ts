import { printable } from '../foundation/printable.js';
import { codecLabel } from '../media/describe-format.js';
import type { VideoFormat } from '../media/media-format.js';
import type { MediaReport, TrackReport } from '../player/inspect-media.js';
import { formatTime } from './time-text.js';

const LABEL_COLUMNS = 12;
/** Lyrics and the like are whole only in JSON. */
const MAX_TAG_LENGTH = 200;

export function reportJson({ tags, tracks, ...rest }: MediaReport): object {
  return { ...rest, tags: Object.fromEntries(tags), tracks: tracks.map(trackJson) };
}

function trackJson(track: TrackReport, index: number): object {
  const { format, language, title, isDefault, plays, component, backend, reason, passedOver } = track;
  const common = { index, kind: format.kind, codecName: format.codecName, language, title, isDefault };
  const verdict = { plays, component, backend, reason, passedOver };
  const subtitle = track.subtitle && {
    sid: track.subtitle.id,
    drawable: track.subtitle.drawable,
    isForced: track.isForced,
  };
  if (!('mime' in format)) return { ...common, ...subtitle, ...verdict };
  const { mime, bitRate, encrypted } = format;
  const media = { ...common, mime, bitRate, encrypted };
  if (format.kind === 'audio') {
    const { sampleRate, channelCount, pcmEncoding } = format;
    return { ...media, sampleRate, channelCount, pcmEncoding, ...verdict };
  }
  const { width, height, frameRate, pixelAspect, orientation, color } = format;
  return { ...media, width, height, frameRate, pixelAspect, ...orientation, color, ...verdict };
}

export function reportText(report: MediaReport): string {
  const { container, demuxer, durationUs, seekable, tags, chapters, coverArt, tracks } = report;
  const shorten = (text: string): string => (text.length > MAX_TAG_LENGTH ? `${text.slice(0, MAX_TAG_LENGTH)}…` : text);
  const sections: [string, string[]][] = [
    ['Container', [`${container}, read by ${demuxer}`]],
    [
      'Duration',
      [`${durationUs === null ? 'unknown' : formatTime(durationUs, 'exact')}${seekable ? '' : ', cannot seek'}`],
    ],
    ['Tags', [...tags].map(([key, value]) => shorten(`${key}: ${value}`))],
    ['Cover art', coverArt ? [`${coverArt.mime}, ${coverArt.sizeBytes} bytes`] : []],
    ['Chapters', chapters.map(({ startUs, title }) => shorten(`${formatTime(startUs, 'exact')}  ${title}`))],
    ...tracks.map((track, index): [string, string[]] => [`Track ${index}`, trackLines(track)]),
  ];
  return sections
    .flatMap(([label, lines]) => lines.map((line, row) => (row ? '' : label).padEnd(LABEL_COLUMNS) + printable(line)))
    .join('\n');
}

function trackLines(track: TrackReport): string[] {
  const { format, language, title, passedOver } = track;
  const facts =
    format.kind === 'video'
      ? [`video, ${codecLabel(format)}`, ...pictureFacts(format)]
      : format.kind === 'audio'
        ? [`audio, ${codecLabel(format)}`, format.pcmEncoding, `${format.sampleRate} Hz`, `${format.channelCount} ch`]
        : [format.kind, format.codecName];
  return [
    [...facts, language, title && `"${title}"`].filter(Boolean).join(', '),
    verdictLine(track),
    ...passedOver.map((other) => `${other.name} ${other.reason}`),
  ];
}

function verdictLine({ plays, component, backend, reason, subtitle, passedOver }: TrackReport): string {
  if (subtitle) return `${plays ? 'shows' : subtitle.drawable ? 'can show' : 'not drawable'}: ${reason}`;
  // Where components were passed over, `reason` only sums up their lines, which follow.
  if (component === null) return passedOver.length > 0 ? 'no component:' : `no component: ${reason}`;
  return `${plays ? 'plays on' : 'would play on'} ${component} (${backend}): ${reason}`;
}

function pictureFacts({
  width,
  height,
  frameRate,
  pixelAspect = 1,
  orientation,
  color,
}: VideoFormat): (string | false)[] {
  const rounded = (value: number): number => Number(value.toFixed(3));
  return [
    `${width}x${height}`,
    frameRate !== undefined && `${rounded(frameRate)} fps`,
    pixelAspect !== 1 && `pixel aspect ${rounded(pixelAspect)}`,
    orientation?.mirrored === true && 'mirrored',
    orientation !== undefined && orientation.rotationDegrees !== 0 && `rotated ${orientation.rotationDegrees}°`,
    (color?.transfer === 'pq' || color?.transfer === 'hlg') && `HDR (${color.transfer.toUpperCase()})`,
  ];
}
