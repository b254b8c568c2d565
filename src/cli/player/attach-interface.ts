import type { Cancel } from '../../foundation/clock.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { MediaPlayer } from '../../player/media-player.js';
import type { Quit } from '../quit-signal.js';
import { SubtitleDisplay } from './subtitle-display.js';
import { Controls } from './controls.js';
import { isQuitKey } from './key-table.js';
import type { PlayOutputs } from './play-outputs.js';
import { PlayerDisplay, showPlain, SLOW_OPENING_MS } from './player-display.js';
import type { PlaylistPlayer } from './playlist-player.js';

export interface InterfaceParts extends PlayOutputs {
  readonly terminal: Terminal;
  readonly list: PlaylistPlayer;
  readonly quit: Quit;
}

/** The interface until there is a playlist: a status if that takes long, and a way out. */
export function whileOpening(terminal: Terminal, quit: Quit): Cancel {
  // The rows are claimed now, so that the decoder is asked for the right size from the start.
  if (terminal.canDraw) showPlain(terminal, '');
  const timer = setTimeout(() => showPlain(terminal, 'Buffering'), SLOW_OPENING_MS);
  const cancelKeys = terminal.onKey((key) => isQuitKey(key) && quit.request());
  return () => {
    clearTimeout(timer);
    cancelKeys();
  };
}

/** Connects the keys, the mouse, the window, the subtitles and the display. Gives the way to end that. */
export function attachInterface({ terminal, list, picture, audioOutput, quit }: InterfaceParts): () => Promise<void> {
  const outputNames = (): string[] =>
    [picture.surface?.name, audioOutput?.sink.name].filter((name) => name !== undefined);
  const display = new PlayerDisplay(terminal, list, picture, outputNames);
  const subtitles = new SubtitleDisplay(terminal);
  const controls = new Controls(list, display, picture, subtitles, quit.request);
  const connectWindow = (): void => {
    picture.window?.onKey((key) => (key === 'ctrl+c' ? quit.interrupt() : controls.press(key)));
    picture.window?.onClose(quit.request);
    subtitles.setWindow(picture.window);
  };
  connectWindow();
  let detachSubtitles: Cancel | undefined;
  let pausedBySuspension: MediaPlayer | undefined;
  const subscriptions = [
    list.started.add(({ player }) => {
      // In this order the rows of the subtitles stay, and the picture keeps its size.
      const detachPrevious = detachSubtitles;
      detachSubtitles = subtitles.attach(player);
      detachPrevious?.();
    }),
    picture.moved.add((surface) => {
      connectWindow();
      for (const player of list.players) player.setOutputSurface(surface);
    }),
    terminal.onKey((key) => controls.press(key)),
    terminal.onMouse((event) => controls.point(event)),
    terminal.onSuspend(() => {
      pausedBySuspension = list.players.find(({ state }) => state === 'Started');
      pausedBySuspension?.pause();
    }),
    terminal.onResume(() => {
      if (pausedBySuspension?.state === 'Paused') pausedBySuspension.start();
    }),
  ];
  return async () => {
    for (const cancel of subscriptions) cancel();
    await Promise.all([controls.unfinished, picture.moving]);
    detachSubtitles?.();
    display.close();
  };
}
