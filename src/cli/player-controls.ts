import { basename } from 'node:path';
import type { Cancel } from '../foundation/clock.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { Terminal } from '../output/terminal/terminal.js';
import type { MediaPlayer } from '../player/media-player.js';
import { formatTime } from './time-text.js';

const STATUS_INTERVAL_MS = 200;
const SEEK_SECONDS: Readonly<Record<string, number>> = {
  left: -5,
  right: 5,
  down: -60,
  up: 60,
  'shift+left': -1,
  'shift+right': 1,
};

/** Connects the keys and the status line to a player that has been started. */
export function attachControls(terminal: Terminal, player: MediaPlayer, input: string): Cancel {
  const showStatus = (): void => terminal.setStatus((columns) => statusLine(player, basename(input), columns));
  const onKey = (key: string): void => {
    const playing = player.state === 'Started';
    if (!playing && player.state !== 'Paused') return;
    const seconds = SEEK_SECONDS[key];
    if (seconds) player.seekTo(player.positionUs + seconds * US_PER_SECOND, 'closest');
    else if (key === 'home') player.seekTo(0);
    else if (key === 'space' || key === 'p') player[playing ? 'pause' : 'start']();
    showStatus();
  };
  let pausedBySuspension = false;
  const subscriptions = [
    terminal.onKey(onKey),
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
    for (const cancel of subscriptions) cancel();
    terminal.setStatus(() => '');
  };
}

function statusLine({ state, positionUs, durationUs, stats }: MediaPlayer, name: string, columns: number): string {
  const parts = [
    state === 'Paused' ? 'Paused ' : 'Playing',
    durationUs ? `${formatTime(Math.min(positionUs, durationUs))} / ${formatTime(durationUs)}` : formatTime(positionUs),
  ];
  if (durationUs) {
    const cells = Math.floor(columns / 5);
    parts.push('━'.repeat(Math.round(Math.min(1, positionUs / durationUs) * cells)).padEnd(cells, '─'));
  }
  if (stats.framesDropped > 0) parts.push(`${stats.framesDropped} dropped`);
  const line = [...parts, name].join('  ');
  const hint = '  space pause, arrows seek, q quit';
  return line.length + hint.length < columns ? line + hint.padStart(columns - line.length - 1) : line;
}
