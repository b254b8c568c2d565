import { US_PER_MS } from '../../foundation/time.js';
import { codecLabel } from '../../media/describe-format.js';
import type { MediaPlayer } from '../../player/media-player.js';
import type { TrackFigures } from '../../player/playback-stats.js';
import type { Sheet } from './player-status.js';

/** The `i` panel. It has the same rows from one moment to the next, so that the picture keeps its size. */
export function figuresSheet(player: MediaPlayer, outputNames: readonly string[]): Sheet {
  const { container = '', tracks = [], pictureLagUs } = player.figures ?? {};
  const { framesRendered, framesDropped, audioUnderruns } = player.stats;
  const trackRows = (kind: 'video' | 'audio', label: string): Sheet => {
    const track = tracks.find(({ format }) => format.kind === kind);
    return [
      [label, track ? describeTrack(track) : ''],
      ['', track ? `${track.component}, ${track.backend}` : ''],
    ];
  };
  const lag = pictureLagUs === undefined ? '' : `picture ${Math.round(pictureLagUs / US_PER_MS)} ms behind, `;
  return [
    ['Path', `${container} to ${outputNames.join(' and ')}`],
    ...(player.hasVideo ? trackRows('video', 'Video') : []),
    ...(player.audioTrackIndex === undefined ? [] : trackRows('audio', 'Audio')),
    ...(player.hasVideo ? [['Frames', `${framesRendered} shown, ${framesDropped} dropped`] as const] : []),
    ['Sync', `${lag}${audioUnderruns} audio underruns`],
  ];
}

function describeTrack({ format, outputFormat: output, bitsPerSecond }: TrackFigures): string {
  const parts = [codecLabel(format)];
  if (output?.kind === 'pcm') parts.push(`${output.sampleRate} Hz`, `${output.channelCount} ch`);
  if (output?.kind === 'picture') {
    const { sourceSize, width, height, frameRate } = output;
    const scaled = width === sourceSize.width && height === sourceSize.height ? '' : ` scaled to ${width}x${height}`;
    parts.push(`${sourceSize.width}x${sourceSize.height}${scaled}`);
    if (frameRate) parts.push(`${Number(frameRate.toFixed(2))} fps`);
  }
  if (bitsPerSecond !== undefined) parts.push(`${Math.round(bitsPerSecond / 1000)} kb/s`);
  return parts.join(', ');
}
