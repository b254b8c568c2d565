import type { Surface } from '../../media/surface.js';
import type { Painter } from '../../output/terminal/picture-view.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { TerminalSurface } from '../../output/video/terminal-surface.js';
import type { OpenItem } from './open-item.js';

/** Holds the screen for sound that has no cover, so that the panel is at the bottom and can be clicked. */
const NO_PICTURE: Painter = { paint: () => undefined };

/** The Surface that pictures go to, and what it shows for sound alone. */
export class PictureOutput {
  constructor(
    private readonly terminal: Terminal,
    readonly surface: Surface | undefined,
  ) {}

  get isOnTerminal(): boolean {
    return this.surface instanceof TerminalSurface && this.terminal.canDraw;
  }

  /** Tells whether a cover is on show. One that cannot be decoded is done without. */
  async showCover(open: OpenItem): Promise<boolean> {
    const { surface } = this;
    const { coverArt } = open.metadata;
    if (!surface || !this.isOnTerminal) return false;
    const frame = coverArt && (await open.player.decodeCover(coverArt, surface).catch(() => undefined));
    if (!open.isActive) return false;
    if (frame)
      return surface.queueFrame(frame).then(
        () => true,
        () => false,
      );
    this.terminal.requestPaint(NO_PICTURE);
    return false;
  }
}
