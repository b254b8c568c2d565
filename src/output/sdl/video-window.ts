import { isDeepStrictEqual } from 'node:util';
import { MediaError } from '../../foundation/errors.js';
import { displaySize, type PictureFormat } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import { startSdl, Subsystem } from './libsdl.js';
import type { Handle } from '../native-library.js';
import { PictureTexture } from './picture-texture.js';
import { TextOverlay, type Place } from './text-overlay.js';
import { loadTextPainter, type TextPainter } from './text-painter.js';
import { WindowEvents } from './window-events.js';
import { fitInto, scaled } from './window-geometry.js';
import type { WindowReport, WindowRequest } from './window-protocol.js';

const WindowFlag = { HIDDEN: 0x8, RESIZABLE: 0x20, FULL_SCREEN: 0x1001, HIGH_DPI: 0x2000 } as const;
const CENTERED = 0x2fff0000;
const PRESENT_VSYNC = 4;
const MAX_SCREEN_SHARE = 0.9;
/** A smaller picture is enlarged, so that its window can be grabbed and its text read. */
const MIN_OPENING_SIZE: Size = { width: 320, height: 320 };
const MESSAGE_MS = 1500;
const CURSOR_MS = 1000;
/** Text that changes waits this long for a frame to go out with, since presenting takes a refresh of the display. */
const TEXT_PATIENCE_MS = 30;
const HINTS = {
  SDL_RENDER_SCALE_QUALITY: 'linear',
  SDL_APP_NAME: 'acodec',
  SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR: '0',
};

/** The window itself: it keeps the last picture and its text, and draws them again whenever that is needed. */
export class VideoWindow {
  private readonly sdl = startSdl(Subsystem.VIDEO);
  private readonly events = new WindowEvents(this.sdl);
  private window: Handle;
  private renderer: Handle;
  private title = 'acodec';
  private readonly overlays: Readonly<Record<Place, TextOverlay>>;
  private readonly maxOpeningSize: Size;
  private picture: PictureTexture | undefined;
  private text: { readonly painter: TextPainter | undefined } | undefined;
  private redrawTimer: NodeJS.Timeout | undefined;
  private messageTimer: NodeJS.Timeout | undefined;
  private readonly cursorTimer = setTimeout(() => this.sdl.showCursor(0), CURSOR_MS);

  /** A hidden window stands in at first, so that the first frame need not wait for the graphics driver to load. */
  constructor(private readonly report: (report: WindowReport) => void) {
    const { sdl } = this;
    for (const [name, value] of Object.entries(HINTS)) sdl.setHint(name, value);
    [this.window, this.renderer] = this.create(MIN_OPENING_SIZE);
    const overlay = (place: Place): TextOverlay => new TextOverlay(sdl, place, () => this.textPainter());
    this.overlays = {
      bottom: overlay('bottom'),
      top: overlay('top'),
      corner: overlay('corner'),
      sheet: overlay('sheet'),
    };
    const screen = Int32Array.of(0, 0, MIN_OPENING_SIZE.width, MIN_OPENING_SIZE.height);
    sdl.usableBounds(0, screen);
    this.maxOpeningSize = scaled({ width: screen[2]!, height: screen[3]! }, MAX_SCREEN_SHARE);
    report({ what: 'ready', size: this.maxOpeningSize });
  }

  handle(request: WindowRequest, picture: Uint8Array): void {
    switch (request.what) {
      case 'frame':
        return this.showFrame(request.format, picture);
      case 'captions':
        this.overlays.top.lines = request.captions.flatMap(({ isAtTop, lines }) => (isAtTop ? lines : []));
        this.overlays.bottom.lines = request.captions.flatMap(({ isAtTop, lines }) => (isAtTop ? [] : lines));
        return this.redrawSoon();
      case 'message':
        clearTimeout(this.messageTimer);
        this.messageTimer = setTimeout(() => this.setMessage(''), MESSAGE_MS);
        return this.setMessage(request.text);
      case 'sheet':
        this.overlays.sheet.lines = request.lines.map((text) => [{ text }]);
        return this.redrawSoon();
      case 'title':
        return this.sdl.setWindowTitle(this.window, (this.title = request.text));
      case 'toggleFullScreen':
        return this.setFullScreen(!this.isFullScreen);
    }
  }

  handleEvents(): void {
    for (const event of this.events.poll()) {
      switch (event.kind) {
        case 'key':
          if (event.name === 'escape') this.setFullScreen(false);
          this.report({ what: 'key', name: event.name });
          break;
        case 'close':
          this.report({ what: 'closeAsked' });
          break;
        case 'doubleClick':
          this.setFullScreen(!this.isFullScreen);
          break;
        case 'mouseMoved':
          this.sdl.showCursor(1);
          this.cursorTimer.refresh();
          break;
        case 'resized':
          this.report({ what: 'resized', size: this.size });
          this.redrawSoon();
          break;
        case 'exposed':
          this.redrawSoon();
          break;
      }
    }
  }

  /** In pixels, which on a dense display are more than the window's points. */
  private get size(): Size {
    const [width, height] = [new Int32Array(1), new Int32Array(1)];
    this.sdl.outputSize(this.renderer, width, height);
    return { width: width[0]!, height: height[0]! };
  }

  private get isFullScreen(): boolean {
    return (this.sdl.windowFlags(this.window) & WindowFlag.FULL_SCREEN) !== 0;
  }

  private setFullScreen(isOn: boolean): void {
    this.sdl.setFullScreen(this.window, isOn ? WindowFlag.FULL_SCREEN : 0);
  }

  private showFrame(format: PictureFormat, data: Uint8Array): void {
    if (!this.picture) this.appear(displaySize(format));
    if (!this.picture || !isDeepStrictEqual(format, this.picture.format)) {
      this.picture?.destroy();
      this.picture = new PictureTexture(this.sdl, this.renderer, format);
    }
    this.picture.update(data);
    this.draw();
    this.report({ what: 'shown' });
  }

  private appear(picture: Size): void {
    const [least, most] = [fitInto(picture, MIN_OPENING_SIZE), fitInto(picture, this.maxOpeningSize)];
    const { window, renderer, isFullScreen } = this;
    // Resizing the stand-in would race with the window manager, and can leave OpenGL with the old size for good.
    [this.window, this.renderer] = this.create(
      picture.width > most.width ? most : picture.width < least.width ? least : picture,
    );
    this.sdl.destroyRenderer(renderer);
    this.sdl.destroyWindow(window);
    this.setFullScreen(isFullScreen);
    this.sdl.showWindow(this.window);
    this.handleEvents();
  }

  private create({ width, height }: Size): [window: Handle, renderer: Handle] {
    const { sdl } = this;
    const flags = WindowFlag.HIDDEN | WindowFlag.RESIZABLE | WindowFlag.HIGH_DPI;
    const window = sdl.createWindow(this.title, CENTERED, CENTERED, width, height, flags);
    const renderer = window && sdl.createRenderer(window, -1, PRESENT_VSYNC);
    if (!window || !renderer) throw new MediaError('unavailable', `SDL cannot open a window: ${sdl.error()}`);
    return [window, renderer];
  }

  private setMessage(text: string): void {
    this.overlays.corner.lines = text ? [[{ text }]] : [];
    this.redrawSoon();
  }

  private redrawSoon(): void {
    this.redrawTimer ??= setTimeout(() => this.draw(), TEXT_PATIENCE_MS);
  }

  private draw(): void {
    const { sdl, renderer, size, picture } = this;
    clearTimeout(this.redrawTimer);
    this.redrawTimer = undefined;
    if (!picture) return;
    sdl.setDrawColor(renderer, 0, 0, 0, 0xff);
    sdl.clear(renderer);
    picture.draw(size);
    for (const overlay of Object.values(this.overlays)) overlay.draw(renderer, size);
    sdl.present(renderer);
  }

  private textPainter(): TextPainter | undefined {
    if (this.text) return this.text.painter;
    const { painter } = (this.text = { painter: loadTextPainter() });
    const text = 'the window shows no text without Pango; add libpangocairo-1.0-0 (apt) or pango (brew)';
    if (!painter) this.report({ what: 'warning', text });
    return painter;
  }
}
