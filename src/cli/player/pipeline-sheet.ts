import type { BufferHolding, BufferOwner } from '../../codec/acodec/buffer-ledger.js';
import { groupByOwner } from '../../codec/acodec/codec-snapshot.js';
import { secondsText } from '../../codec/acodec/stall.js';
import { US_PER_MS } from '../../foundation/time.js';
import type { TrackKind } from '../../media/media-format.js';
import type { MediaPlayer } from '../../player/media-player.js';
import type { LiveFigures, TrackFigures } from '../../player/playback-stats.js';
import { formatTime } from '../time-text.js';
import { speedText, type PipelineRow, type Span } from './player-status.js';

/** A buffer's cell shows the first letter of its owner's name. */
const OWNERS: Readonly<Record<BufferOwner, { readonly name: string; readonly color: Span['color'] }>> = {
  US: { name: 'ACodec', color: 'gray' },
  COMPONENT: { name: 'Component', color: 'green' },
  UPSTREAM: { name: 'Upstream', color: 'yellow' },
  DOWNSTREAM: { name: 'Downstream', color: 'yellow' },
  NATIVE_WINDOW: { name: 'Surface', color: 'magenta' },
};
/** A port with more buffers shows its first ones, and counts all. */
const BUFFER_CELLS = 8;
const LABELS = { video: 'Video', audio: 'Audio' } as const;

const plain = (text: string): Span => ({ text });
const row = (label: string, ...spans: readonly Span[]): PipelineRow => ({ label, spans });
const milliseconds = (durationUs: number): string => `${Math.round(durationUs / US_PER_MS)} ms`;

/** The `d` panel, in the order in which data flows. Only a stall changes its height, and so the picture's size. */
export function pipelineSheet(player: MediaPlayer): PipelineRow[] {
  const { figures, stats } = player;
  if (!figures) return [];
  const kinds: TrackKind[] = [];
  if (player.hasVideo) kinds.push('video');
  if (player.audioTrackIndex !== undefined) kinds.push('audio');
  const { renderer, tracks } = figures;
  const queues = tracks.map(
    ({ format, queued }) => `${format.kind} ${queued.packets} (${secondsText(queued.spanUs)} s)`,
  );
  const waiting = { video: `${renderer.queuedFrames} frames`, audio: `${renderer.queuedSoundBuffers} sound buffers` };
  const dropped = player.hasVideo ? `; ${stats.framesDropped} dropped` : '';
  return [
    row('Player', plain(`${player.state}; stalls ${stats.stalls}, recoveries ${stats.recoveries}`)),
    row('Source', plain(`${figures.container}, ${figures.source}; packets queued: ${queues.join(', ')}`)),
    ...kinds.flatMap((kind) =>
      codecRows(
        LABELS[kind],
        tracks.find(({ format }) => format.kind === kind),
      ),
    ),
    row('Renderer', plain(`${renderer.state}; queued: ${kinds.map((kind) => waiting[kind]).join(', ')}${dropped}`)),
    ...sinkRows(figures, stats.audioUnderruns),
    row('Clock', plain(describeClock(figures))),
    ...(stats.lastStall ? [{ ...row('Stall', { text: stats.lastStall.text, color: 'red' }), wraps: true }] : []),
  ];
}

function codecRows(label: string, track: TrackFigures | undefined): PipelineRow[] {
  if (!track) return [row(label, plain('no codec')), row('  state'), row('  input'), row('  output')];
  const { acodecState, componentState, buffers, packetsIn, framesOut } = track.codec;
  return [
    row(
      label,
      plain(
        `${track.component}: ${packetsIn} packets in, ${framesOut} ${track.format.kind === 'video' ? 'frames' : 'buffers'} out`,
      ),
    ),
    row('  state', plain(`MediaCodec ${track.mediaCodecState}, ACodec ${acodecState}, OMX ${componentState}`)),
    row('  input', ...portSpans(buffers.input)),
    row('  output', ...portSpans(buffers.output)),
  ];
}

/** A cell for each buffer, then for each owner its count and how long it has had the oldest. */
function portSpans(buffers: readonly BufferHolding[]): Span[] {
  const shown = buffers.slice(0, BUFFER_CELLS).map(({ owner }) => OWNERS[owner]);
  const cells = shown.map(({ name, color }) => ({ text: name.charAt(0), color, isCell: true }));
  const groups = groupByOwner(buffers);
  const owners = Object.entries(OWNERS).flatMap(([owner, { name, color }]) => {
    const held = groups.get(owner as BufferOwner);
    if (!held) return [];
    const seconds = secondsText(Math.max(...held.map(({ heldUs }) => heldUs)));
    return [{ text: `  ${held.length} ${name}`, color }, plain(` ${seconds} s`)];
  });
  return [...cells, plain(' '.repeat(BUFFER_CELLS - shown.length)), ...owners];
}

function sinkRows({ renderer: { sink } }: LiveFigures, underruns: number): PipelineRow[] {
  if (!sink) return [];
  const text = `${sink.name}, ${sink.state}; ${milliseconds(sink.queuedUs)} queued; underruns ${underruns}`;
  return [row('Sink', { text, color: sink.state === 'stuck' ? 'red' : undefined })];
}

function describeClock({ renderer: { clockUs, clockFollows, speed }, pictureLagUs }: LiveFigures): string {
  if (clockUs === undefined) return 'not set';
  const master = clockFollows === 'sound' ? 'the sound heard' : 'the system clock';
  const sync = pictureLagUs === undefined ? '' : `; picture ${milliseconds(pictureLagUs)} behind`;
  return `${formatTime(Math.max(0, clockUs), 'exact')} at ${speedText(speed)}, by ${master}${sync}`;
}
