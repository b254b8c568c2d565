import type { Cancel } from '../../foundation/clock.js';
import type { Caption } from '../../media/timed-text.js';
import type { SdlSurface } from '../../output/sdl/sdl-surface.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { colorDepth } from '../../output/video/color-depth.js';
import type { MediaPlayer } from '../../player/media-player.js';
import type { subtitleRows } from './subtitle-rows.js';

const USUAL_ROWS = 2;

/** Shows a player's subtitles: in the window if there is one, else as text on rows of the terminal. */
export class SubtitleDisplay {
  private player: MediaPlayer | undefined;
  private window: SdlSurface | undefined;
  private hidden = false;
  /** It grows for a long caption and then stays, since each change makes the picture change size. */
  private bandRows = 0;
  /** The width tables are slow to load, so they are fetched with the first track. */
  private layOut: typeof subtitleRows | undefined;

  constructor(private readonly terminal: Terminal) {}

  get isHidden(): boolean {
    return this.hidden;
  }

  /** Follows a player until the result is called, or until the next one is attached. */
  attach(player: MediaPlayer): Cancel {
    const update = (): void => this.update();
    this.player = player.on('timedText', update);
    update();
    return () => {
      player.off('timedText', update);
      if (this.player === player) this.player = undefined;
      update();
    };
  }

  /** Says where the picture is now. */
  setWindow(window: SdlSurface | undefined): void {
    this.window?.showCaptions([]);
    this.window = window;
    this.update();
  }

  /** The track stays selected. */
  setHidden(hidden: boolean): void {
    this.hidden = hidden;
    this.update();
  }

  private update(): void {
    const subtitles = this.player?.subtitles;
    const captions = subtitles?.selected && !this.hidden ? subtitles.captions : undefined;
    this.window?.showCaptions(captions ?? []);
    const isInTerminal = captions && !this.window;
    this.bandRows = isInTerminal ? Math.max(this.bandRows, USUAL_ROWS) : 0;
    this.terminal.setSubtitles(isInTerminal ? (columns) => this.band(captions, columns) : undefined);
    if (!isInTerminal || this.layOut) return;
    void import('./subtitle-rows.js').then((module) => {
      this.layOut = module.subtitleRows;
      this.update();
    });
  }

  private band(captions: readonly Caption[], columns: number): string[] {
    const depth = process.env.NO_COLOR ? undefined : colorDepth(process.env);
    const rows = this.layOut?.(captions, { columns, wantedRows: this.bandRows, colorDepth: depth }) ?? [];
    this.bandRows = Math.max(this.bandRows, rows.length);
    return Array.from({ length: this.bandRows }, (_, row) => rows[row] ?? '');
  }
}
