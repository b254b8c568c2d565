import type { Size } from '../../media/media-format.js';
import type { TextLine } from '../../media/timed-text.js';
import type { LibSdl } from './libsdl.js';
import type { Handle } from '../native-library.js';
import { TEXT_PIXEL_BYTES, type TextPainter } from './text-painter.js';

const ARGB8888 = 0x16362004;
const ACCESS_STATIC = 0;
const BLEND = 1;
/** Of the window's height; a narrow window counts as a 4:3 one of its width. */
const FONT_SHARE = { bottom: 0.052, top: 0.052, corner: 0.04, sheet: 0.026 } as const;
const MARGIN_SHARE = 0.025;
/** A sheet leaves room for a message above it. */
const SHEET_TOP_MARGINS = 3;
const MIN_FONT_PIXELS = 10;

export type Place = keyof typeof FONT_SHARE;

/** Text at one place over the picture. It is painted again only when it or the window's size changes. */
export class TextOverlay {
  lines: readonly TextLine[] = [];
  private painted: { readonly key: string; readonly texture: Handle; readonly area: Int32Array } | undefined;

  /** `painter` is asked for only once there is text, since finding fonts takes a while. */
  constructor(
    private readonly sdl: LibSdl,
    private readonly place: Place,
    private readonly painter: () => TextPainter | undefined,
  ) {}

  draw(renderer: Handle, window: Size): void {
    if (this.lines.length === 0) return;
    const key = JSON.stringify([this.lines, window]);
    if (key !== this.painted?.key) this.paint(renderer, key, window);
    if (this.painted) this.sdl.copy(renderer, this.painted.texture, null, this.painted.area, 0, null, 0);
  }

  private paint(renderer: Handle, key: string, window: Size): void {
    const { sdl, place } = this;
    if (this.painted) sdl.destroyTexture(this.painted.texture);
    this.painted = undefined;
    const unit = Math.min(window.height, (window.width * 3) / 4);
    const margin = Math.round(unit * MARGIN_SHARE);
    const isCentered = place === 'bottom' || place === 'top';
    const image = this.painter()?.(this.lines, {
      fontPixels: Math.max(MIN_FONT_PIXELS, unit * FONT_SHARE[place]),
      bounds: { width: window.width - 2 * margin, height: window.height - 2 * margin },
      family: place === 'sheet' ? 'Monospace' : 'Sans',
      isCentered,
    });
    const texture = image && sdl.createTexture(renderer, ARGB8888, ACCESS_STATIC, image.width, image.height);
    if (!texture) return;
    const { pixels, width, height } = image;
    sdl.updateTexture(texture, null, pixels, width * TEXT_PIXEL_BYTES);
    sdl.setBlendMode(texture, BLEND);
    const left = isCentered ? (window.width - width) / 2 : margin;
    const top =
      place === 'bottom' ? window.height - margin - height : margin * (place === 'sheet' ? SHEET_TOP_MARGINS : 1);
    this.painted = { key, texture, area: Int32Array.of(left, top, width, height) };
  }
}
