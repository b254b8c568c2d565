import type { BufferHolding, BufferOwner } from '../../codec/acodec/buffer-ledger.js';
import { groupByOwner } from '../../codec/acodec/codec-snapshot.js';
import { OWNER_NAMES, secondsText } from '../../codec/acodec/stall.js';
import { US_PER_MS } from '../../foundation/time.js';
import type { TrackKind } from '../../media/media-format.js';
import type { MediaPlayer } from '../../player/media-player.js';
import type { LiveFigures, TrackFigures } from '../../player/playback-stats.js';
import { formatTime } from '../time-text.js';
import { speedText, type PipelineRow, type Span } from './player-status.js';

const OWNER_STYLES: Readonly<Record<BufferOwner, { readonly letter: string; readonly color: Span['color'] }>> = {
  US: { letter: 'A', color: 'white' },
  COMPONENT: { letter: 'O', color: 'green' },
  UPSTREAM: { letter: 'C', color: 'yellow' },
  DOWNSTREAM: { letter: 'C', color: 'yellow' },
  NATIVE_WINDOW: { letter: 'S', color: 'magenta' },
};
/** A port with more buffers shows its first ones, and counts all. */
const BUFFER_CELLS = 8;
const LABELS = { video: 'Video', audio: 'Audio' } as const;

const plain = (text: string): Span => ({ text });
const row = (label: string, ...spans: readonly Span[]): PipelineRow => ({ label, spans });
const milliseconds = (durationUs: number): string => `${Math.round(durationUs / US_PER_MS)} ms`;

/** The `d` panel, in the order in which data flows. It has the same rows from one moment to the next. */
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
  const lastStall: Span[] = stats.lastStall ? [{ text: `; last: ${stats.lastStall.cause}`, color: 'red' }] : [];
  return [
    row('Player', plain(`${player.state}; stalls ${stats.stalls}, recoveries ${stats.recoveries}`), ...lastStall),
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
  ];
}

function codecRows(label: string, track: TrackFigures | undefined): PipelineRow[] {
  if (!track) return [row(label, plain('no codec')), row(''), row('  input'), row('  output')];
  const { acodecState, componentState, buffers, packetsIn, framesOut } = track.codec;
  return [
    row(label, plain(`${track.component}: ${packetsIn} packets in, ${framesOut} frames out`)),
    row('  state', plain(`MediaCodec ${track.mediaCodecState}, ACodec ${acodecState}, OMX ${componentState}`)),
    row('  input', ...portSpans(buffers.input)),
    row('  output', ...portSpans(buffers.output)),
  ];
}

/** A cell for each buffer, then for each owner its count and how long it has had the oldest. */
function portSpans(buffers: readonly BufferHolding[]): Span[] {
  const shown = buffers.slice(0, BUFFER_CELLS);
  const cells = shown.map(({ owner }) => ({
    text: OWNER_STYLES[owner].letter,
    color: OWNER_STYLES[owner].color,
    isCell: true,
  }));
  const groups = groupByOwner(buffers);
  const owners = (Object.keys(OWNER_STYLES) as BufferOwner[]).flatMap((owner) => {
    const held = groups.get(owner);
    if (!held) return [];
    const seconds = secondsText(Math.max(...held.map(({ heldUs }) => heldUs)));
    return [
      { text: `  ${held.length} ${OWNER_NAMES[owner]}`, color: OWNER_STYLES[owner].color },
      plain(` ${seconds} s`),
    ];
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
