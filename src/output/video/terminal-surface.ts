import type { Cancel } from '../../foundation/clock.js';
import { describeError, MediaError, toMediaError } from '../../foundation/errors.js';
import type { PictureFormat, PictureGeometry } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { DrawBuffer } from '../terminal/draw-buffer.js';
import { Listeners } from '../terminal/listeners.js';
import { sameArea, type Painter, type PictureArea } from '../terminal/picture-view.js';
import type { Terminal } from '../terminal/terminal.js';
import { waitAtMost } from '../terminal/wait-at-most.js';
import { RgbConverter, storedSize, type RgbImage } from './convert/rgb-converter.js';

/** Chroma at full size, since each pixel is large on screen; and the stream's own depth and range, which HDR needs. */
const PIXEL_FORMATS = ['yuv444p', 'yuvj444p', 'yuv444p10le', 'yuv444p12le', 'yuv444p16le', 'gbrp', 'gbrp16le'];
/** A new request restarts the component's scaler, so it waits until the user has stopped dragging the window. */
const RESIZE_DEBOUNCE_MS = 200;
/** The codec cannot flush or stop while a frame is held, so a stalled terminal may not hold one for longer. */
const MAX_HOLD_MS = 100;

/** One way to show RGB in a terminal. */
export interface ImageRenderer {
  /** The upright size at which a picture fills as much of `area` as its shape allows. */
  imageSize(geometry: PictureGeometry, area: PictureArea): Size;
  /** As Painter.paint. */
  draw(image: RgbImage, buffer: DrawBuffer, area: PictureArea, isBlank: boolean): void;
}

interface WaitingFrame {
  readonly frame: VideoFrame;
  readonly resolve: (outcome: FrameOutcome) => void;
  readonly reject: (error: MediaError) => void;
}

/** Feeds frames to a terminal as fast as it takes them, and draws the last one again when the screen changes. */
export class TerminalSurface implements Surface, Painter {
  private readonly waiting: WaitingFrame[] = [];
  private readonly requestListeners = new Listeners();
  private readonly unsubscribe: Cancel;
  /** A copy of the last frame that was given back. */
  private kept: { readonly format: PictureFormat; readonly data: Uint8Array } | undefined;
  private keptIsDrawn = false;
  private conversion: { readonly key: string; readonly converter: RgbConverter } | undefined;
  private knownArea: PictureArea;
  private resizeTimer: NodeJS.Timeout | undefined;
  private holdTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    private readonly renderer: ImageRenderer,
    private readonly terminal: Terminal,
    private readonly untimed: boolean,
  ) {
    this.knownArea = terminal.pictureArea;
    this.unsubscribe = terminal.onLayoutChanged(() => this.onLayoutChanged());
    terminal.askCellShape();
  }

  frameRequest(geometry: PictureGeometry): FrameRequest {
    const size = storedSize(this.renderer.imageSize(geometry, this.terminal.pictureArea), geometry.orientation);
    return { size, pixelFormats: PIXEL_FORMATS, deinterlace: true };
  }

  onFrameRequestChanged(listener: () => void): Cancel {
    return this.requestListeners.add(listener);
  }

  queueFrame(frame: VideoFrame): Promise<FrameOutcome> {
    return new Promise((resolve, reject) => {
      if (!this.untimed) this.waiting.shift()?.resolve('skipped');
      this.waiting.push({ frame, resolve, reject });
      this.requestPaint();
      clearTimeout(this.holdTimer);
      if (!this.untimed && this.waiting.length > 0) this.holdTimer = setTimeout(() => this.skipWaiting(), MAX_HOLD_MS);
    });
  }

  async close(): Promise<void> {
    const painted = this.terminal.painted();
    await (this.untimed ? painted : waitAtMost(MAX_HOLD_MS, painted));
    this.skipWaiting();
    this.unsubscribe();
    clearTimeout(this.resizeTimer);
    clearTimeout(this.holdTimer);
    this.terminal.removePainter(this);
  }

  paint(buffer: DrawBuffer, area: PictureArea, isBlank: boolean): void {
    const next = this.waiting.shift();
    if (next) this.keep(next.frame);
    try {
      if (isBlank || !this.keptIsDrawn) this.drawKept(buffer, area, isBlank);
      next?.resolve('shown');
    } catch (error) {
      this.kept = undefined;
      next?.reject(toMediaError(error));
    }
    if (this.waiting.length > 0) this.requestPaint();
  }

  private requestPaint(): void {
    this.terminal.requestPaint(this);
    if (!this.terminal.showsPictures) this.skipWaiting();
  }

  private drawKept(buffer: DrawBuffer, area: PictureArea, isBlank: boolean): void {
    if (!this.kept) return;
    const { format, data } = this.kept;
    const size = this.renderer.imageSize(format, area);
    const key = JSON.stringify([format, size]);
    if (key !== this.conversion?.key) this.conversion = { key, converter: new RgbConverter(format, size) };
    this.renderer.draw(this.conversion.converter.convert(data), buffer, area, isBlank);
    this.keptIsDrawn = true;
  }

  private keep({ format, data }: VideoFrame): void {
    const copy = this.kept?.data.length === data.length ? this.kept.data : new Uint8Array(data.length);
    copy.set(data);
    this.kept = { format, data: copy };
    this.keptIsDrawn = false;
  }

  /** Gives the frames back. The newest still appears once the terminal can take it, unless another comes first. */
  private skipWaiting(): void {
    const newest = this.waiting.at(-1);
    if (newest) this.keep(newest.frame);
    const cause = this.terminal.redirectFailure;
    for (const { resolve, reject } of this.waiting.splice(0)) {
      if (cause) reject(new MediaError('io', `cannot write to standard output: ${describeError(cause)}`, { cause }));
      else resolve('skipped');
    }
  }

  private onLayoutChanged(): void {
    if (!this.terminal.showsPictures) this.skipWaiting();
    const area = this.terminal.pictureArea;
    if (sameArea(area, this.knownArea)) return;
    this.knownArea = area;
    clearTimeout(this.resizeTimer);
    this.resizeTimer = setTimeout(() => this.requestListeners.emit(), RESIZE_DEBOUNCE_MS);
  }
}
