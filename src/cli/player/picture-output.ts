import { MediaError } from '../../foundation/errors.js';
import type { Surface } from '../../media/surface.js';
import type { SdlSurface } from '../../output/sdl/sdl-surface.js';
import { Listeners } from '../../foundation/listeners.js';
import type { Painter } from '../../output/terminal/picture-view.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { TerminalSurface } from '../../output/video/terminal-surface.js';
import type { OpenItem } from './open-item.js';

/** Holds the screen for sound that has no cover, so that the panel is at the bottom and can be clicked. */
const NO_PICTURE: Painter = { paint: () => undefined };

/** By its name, since its code is loaded only when it is needed. */
const isWindow = (surface: Surface): surface is SdlSurface => surface.name === 'sdl';

/** The Surface that pictures go to, which may move between the terminal and a window. */
export class PictureOutput {
  /** Tells of a new Surface, before the old one is closed. */
  readonly moved = new Listeners<[surface: Surface]>();
  /** Settles once no move is under way. */
  moving: Promise<unknown> = Promise.resolve();

  /** `open` makes the Surface for either place. */
  constructor(
    private readonly terminal: Terminal,
    public surface: Surface | undefined,
    private readonly open: (place: 'terminal' | 'window') => Promise<Surface>,
  ) {}

  get isOnTerminal(): boolean {
    return this.surface instanceof TerminalSurface && this.terminal.canDraw;
  }

  get window(): SdlSurface | undefined {
    return this.surface && isWindow(this.surface) ? this.surface : undefined;
  }

  /** If it rejects, the picture stays where it is. */
  move(): Promise<void> {
    const move = this.moving.then(async () => {
      const old = this.surface;
      if (!this.isOnTerminal && !(this.window && this.terminal.canDraw)) {
        throw new MediaError('invalid-operation', 'this video output cannot be moved');
      }
      this.surface = await this.open(this.window ? 'terminal' : 'window');
      this.moved.emit(this.surface);
      this.terminal.removePainter(NO_PICTURE);
      await old?.close();
    });
    this.moving = move.catch(() => undefined);
    return move;
  }

  /** Tells whether a cover is on show. One that cannot be decoded is done without. */
  async showCover(open: OpenItem): Promise<boolean> {
    const { surface } = this;
    const { coverArt } = open.metadata;
    if (!surface || !(this.isOnTerminal || this.window)) return false;
    const frame = coverArt && (await open.player.decodeCover(coverArt, surface).catch(() => undefined));
    if (!open.isActive || surface !== this.surface) return false;
    if (frame) return Boolean(await surface.queueFrame(frame).catch(() => undefined));
    if (this.isOnTerminal) this.terminal.requestPaint(NO_PICTURE);
    return false;
  }
}
