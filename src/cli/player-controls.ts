import type { Cancel } from '../foundation/clock.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { SdlSurface } from '../output/sdl/sdl-surface.js';
import type { Terminal } from '../output/terminal/terminal.js';
import type { MediaPlayer } from '../player/media-player.js';
import { formatTime } from './time-text.js';

const STATUS_INTERVAL_MS = 200;
/** An input that opens sooner than this shows no status for it. */
const SLOW_OPENING_MS = 300;
const NOTICE_MS = 2000;
const SEEK_SECONDS: Readonly<Record<string, number>> = {
  left: -5,
  right: 5,
  down: -60,
  up: 60,
  'shift+left': -1,
  'shift+right': 1,
};

/** Says what is being waited for while an input opens. */
export function showOpening(terminal: Terminal, name: string): Cancel {
  const render = (columns: number): string => withHint(`Buffering  ${name}`, 'q quit', columns);
  const timer = setTimeout(() => terminal.setStatus(render), SLOW_OPENING_MS);
  return () => {
    clearTimeout(timer);
    terminal.setStatus(() => '');
  };
}

/** Connects the keys and the status line to a player that has been started. */
export function attachControls(terminal: Terminal, player: MediaPlayer, name: string, window?: SdlSurface): Cancel {
  let noticeUntilMs = 0;
  const label = (): string => (performance.now() < noticeUntilMs ? 'This input cannot seek' : name);
  const showStatus = (): void => terminal.setStatus((columns) => statusLine(player, label(), columns));
  const onKey = (key: string): void => {
    const playing = player.state === 'Started';
    if (!playing && player.state !== 'Paused') return;
    const seconds = SEEK_SECONDS[key];
    if ((seconds || key === 'home') && !player.canSeek) noticeUntilMs = performance.now() + NOTICE_MS;
    else if (seconds) player.seekTo(player.positionUs + seconds * US_PER_SECOND, 'closest');
    else if (key === 'home') player.seekTo(0);
    else if (key === 'f') window?.toggleFullScreen();
    else if (key === 'space' || key === 'p') player[playing ? 'pause' : 'start']();
    showStatus();
  };
  let pausedBySuspension = false;
  const subscriptions = [
    terminal.onKey(onKey),
    window?.onKey(onKey),
    terminal.onSuspend(() => {
      pausedBySuspension = player.state === 'Started';
      if (pausedBySuspension) player.pause();
    }),
    terminal.onResume(() => {
      if (pausedBySuspension && player.state === 'Paused') player.start();
    }),
  ];
  const timer = setInterval(showStatus, STATUS_INTERVAL_MS);
  showStatus();
  return () => {
    clearInterval(timer);
    for (const cancel of subscriptions) cancel?.();
    terminal.setStatus(() => '');
  };
}

function statusLine(player: MediaPlayer, label: string, columns: number): string {
  const { state, isBuffering, canSeek, positionUs, durationUs, stats } = player;
  const parts = [
    state === 'Paused' ? 'Paused ' : isBuffering ? 'Buffering' : 'Playing',
    durationUs ? `${formatTime(Math.min(positionUs, durationUs))} / ${formatTime(durationUs)}` : formatTime(positionUs),
  ];
  if (durationUs) {
    const cells = Math.floor(columns / 5);
    parts.push('━'.repeat(Math.round(Math.min(1, positionUs / durationUs) * cells)).padEnd(cells, '─'));
  }
  if (stats.framesDropped > 0) parts.push(`${stats.framesDropped} dropped`);
  return withHint([...parts, label].join('  '), `space pause, ${canSeek ? 'arrows seek, ' : ''}q quit`, columns);
}

function withHint(line: string, keys: string, columns: number): string {
  const hint = `  ${keys}`;
  return line.length + hint.length < columns ? line + hint.padStart(columns - line.length - 1) : line;
}
