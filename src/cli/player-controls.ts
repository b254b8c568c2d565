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
  const showStatus = (): void => terminal.setStatus(statusLine(player, basename(input), terminal.columns));
  const onKey = (key: string): void => {
    const playing = player.state === 'Started';
    if (!playing && player.state !== 'Paused') return;
    const seconds = SEEK_SECONDS[key];
    if (seconds) player.seekTo(player.positionUs + seconds * US_PER_SECOND, 'closest');
    else if (key === 'home') player.seekTo(0);
    else if (key === 'space' || key === 'p') player[playing ? 'pause' : 'start']();
    else if (key === 'ctrl+z' && process.platform !== 'win32') void suspend(terminal, player);
    showStatus();
  };
  const timer = setInterval(showStatus, STATUS_INTERVAL_MS);
  terminal.on('key', onKey);
  showStatus();
  return () => {
    clearInterval(timer);
    terminal.off('key', onKey);
  };
}

async function suspend(terminal: Terminal, player: MediaPlayer): Promise<void> {
  const stateBefore = player.state;
  player.pause();
  await terminal.suspend();
  if (stateBefore === 'Started' && player.state === 'Paused') player.start();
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
