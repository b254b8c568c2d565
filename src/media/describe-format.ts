import type { OutputFormat } from './output-format.js';
import type { MediaFormat } from './media-format.js';

/** The codec in a word, such as `video/avc`, or its own name where it has no type of its own. */
export function codecLabel(format: MediaFormat): string {
  return format.codecName ?? format.mime;
}

export function describeTrack(format: MediaFormat): string {
  const shape =
    format.kind === 'video' ? `${format.width}x${format.height}` : `${format.sampleRate} Hz, ${format.channelCount} ch`;
  return `${codecLabel(format)}, ${shape}`;
}

export function describeOutputFormat(format: OutputFormat): string {
  if (format.kind === 'encoded') return `output is ${describeTrack(format.track)}`;
  if (format.kind === 'pcm') return `output is ${format.sampleRate} Hz, ${format.channelCount} ch`;
  const { width, height, sourceSize, pixelFormat } = format;
  const scaled = width !== sourceSize.width || height !== sourceSize.height;
  return `output is ${width}x${height} ${pixelFormat}${scaled ? `, scaled from ${sourceSize.width}x${sourceSize.height}` : ''}`;
}
