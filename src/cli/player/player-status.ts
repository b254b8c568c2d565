import { US_PER_MS } from '../../foundation/time.js';
import { formatTime } from '../time-text.js';
import type { ColorName } from '../ui/palette.js';
import type { OpenItem } from './open-item.js';
import type { PlaylistPlayer } from './playlist-player.js';

/** A stretch of the progress bar that is drawn in one way. */
export interface BarRun {
  readonly kind: 'played' | 'read' | 'ahead' | 'mark';
  readonly text: string;
}

export type Sheet = readonly (readonly [label: string, text: string])[];

/** Text in one style. A cell stands for a buffer, and is drawn filled. */
export interface Span {
  readonly text: string;
  readonly color?: ColorName;
  readonly isCell?: boolean;
}

export interface PipelineRow {
  readonly label: string;
  readonly spans: readonly Span[];
  /** Otherwise it is cut at the edge of the screen. */
  readonly wraps?: boolean;
}

/** All that the two rows under the picture say. Its text may come straight from a file. */
export interface PlayerStatus {
  readonly phase: 'Playing' | 'Paused' | 'Buffering';
  /** Empty while an input opens. */
  readonly time: string;
  /** The title, or a notice in its place. */
  readonly label: string;
  readonly isNotice: boolean;
  /** The volume, and whatever else is not as usual. */
  readonly badges: readonly string[];
  readonly bar: readonly BarRun[];
}

/** At most one is open. */
export interface Sheets {
  readonly keys: Sheet | undefined;
  readonly figures: Sheet | undefined;
  readonly pipeline: readonly PipelineRow[] | undefined;
}

export interface PlayerPanelProps extends Sheets {
  /** For sound without a picture. */
  readonly tags: { readonly title: string; readonly artist: string; readonly album: string } | undefined;
}

export function speedText(speed: number): string {
  return `${Number(speed.toFixed(2))}x`;
}

export function playerStatus(
  list: PlaylistPlayer,
  open: OpenItem,
  notice: string | undefined,
  barCells: number,
): PlayerStatus {
  const { state, isBuffering, positionUs, durationUs } = open.player;
  const { length } = list.playlist.items;
  const position = formatTime(Math.min(positionUs, durationUs ?? Infinity));
  return {
    phase: state === 'Paused' ? 'Paused' : isBuffering || !open.isActive ? 'Buffering' : 'Playing',
    time: !open.isActive ? '' : durationUs ? `${position} / ${formatTime(durationUs)}` : position,
    label: notice ?? (length > 1 ? `${open.index + 1}/${length}  ${open.title}` : open.title),
    isNotice: notice !== undefined,
    badges: badges(list, open),
    bar: progressBar(open, barCells),
  };
}

/** The status without its bar, for where only standard error is a terminal. */
export function statusLine({ phase, time, label, badges }: PlayerStatus): string {
  return [phase.padEnd('Playing'.length), time, label, ...badges].filter(Boolean).join('  ');
}

/** The open sheet as plain text, for the window. */
export function sheetLines({ keys, figures, pipeline = [] }: Sheets): string[] {
  const rows =
    keys ?? figures ?? pipeline.map(({ label, spans }) => [label, spans.map(({ text }) => text).join('')] as const);
  const labelWidth = Math.max(...rows.map(([label]) => label.length));
  return rows.map(([label, text]) => `${label.padEnd(labelWidth)} ${text}`);
}

function badges({ settings }: PlaylistPlayer, { player, loopPointsUs }: OpenItem): string[] {
  const { speed, loops, audioDelayUs, isMuted, volumePercent } = settings;
  const all = [
    loopPointsUs.length > 0 && (loopPointsUs.length === 2 ? 'A-B' : 'A-'),
    loops && 'loop',
    audioDelayUs !== 0 && `delay ${Math.round(audioDelayUs / US_PER_MS)} ms`,
    speed !== 1 && speedText(speed),
    player.audioTrackIndex !== undefined && (isMuted ? 'muted' : `vol ${Math.round(volumePercent)}%`),
  ];
  return all.filter((badge) => badge !== false);
}

function progressBar({ player, readPercent = 0, metadata, loopPointsUs }: OpenItem, cellCount: number): BarRun[] {
  const { positionUs, durationUs } = player;
  const cellAt = (timeUs: number): number => (durationUs ? Math.floor((timeUs / durationUs) * cellCount) : -1);
  const [played, read] = [cellAt(positionUs), (readPercent / 100) * cellCount];
  const chapterCells = new Set(metadata.chapters.map(({ startUs }) => cellAt(startUs)));
  // Marks that crowd the bar would hide it.
  const showsChapters = chapterCells.size <= cellCount / 3;
  const runs: BarRun[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    const letter = 'AB'[loopPointsUs.findIndex((timeUs) => Math.min(cellAt(timeUs), cellCount - 1) === cell)];
    const kind = letter ? 'mark' : cell <= played ? 'played' : cell < read ? 'read' : 'ahead';
    const [line, tick] = kind === 'played' ? '━╋' : '─┼';
    const text = letter ?? (cell > 0 && showsChapters && chapterCells.has(cell) ? tick! : line!);
    runs.push({ kind, text: (runs.at(-1)?.kind === kind ? runs.pop()!.text : '') + text });
  }
  return runs;
}
