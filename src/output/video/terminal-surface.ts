import { isDeepStrictEqual } from 'node:util';
import type { Cancel } from '../../foundation/clock.js';
import { cannotWriteStdout, type MediaError, toMediaError } from '../../foundation/errors.js';
import type { PictureGeometry } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import { FULL_CHROMA_FORMATS } from '../../media/pixel-format.js';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { DrawBuffer } from '../terminal/draw-buffer.js';
import { ERASE_ROW, moveToRow } from '../terminal/escapes.js';
import { Listeners } from '../../foundation/listeners.js';
import { sameArea, type Painter, type PictureArea } from '../terminal/picture-view.js';
import type { Terminal } from '../terminal/terminal.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';
import { isLarge, RgbConverter, storedSize, type RgbImage } from './convert/rgb-converter.js';
import { DetailControl } from './detail-control.js';
import type { CellBox, ImageRenderer, Placement } from './image-renderer.js';
import { SlideDetector } from './slide-detector.js';

/** 4:2:0 halves the bytes that come from the component. */
const LARGE_PIXEL_FORMATS = ['yuv420p', 'yuvj420p', ...FULL_CHROMA_FORMATS];
/** After a large picture the thread is left to sound and keys for this share of the time that drawing took. */
const REST_SHARE = 0.5;
/** A new request restarts the component's scaler, so it waits until the user has stopped dragging the window. */
const RESIZE_DEBOUNCE_MS = 200;
/** The codec cannot flush or stop while a frame is held, so a stalled terminal may not hold one for longer. */
const MAX_HOLD_MS = 100;
/** A picture that has stood for this long, as in a pause, gets its full detail however slow the link is. */
const STILL_AFTER_MS = 1200;

type Picture = Pick<VideoFrame, 'format' | 'data'>;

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
  private kept: (Picture & { readonly data: Buffer }) | undefined;
  private keptIsDrawn = false;
  private isStill = false;
  private isClosed = false;
  /** What is on screen. */
  private shown: { readonly renderer: ImageRenderer; readonly placement: Placement } | undefined;
  private readonly slides = new SlideDetector();
  private detailControl = new DetailControl();
  private conversion: { readonly key: string; readonly converter: RgbConverter } | undefined;
  private knownArea: PictureArea;
  private resizeTimer: NodeJS.Timeout | undefined;
  private holdTimer: NodeJS.Timeout | undefined;
  private stillTimer: NodeJS.Timeout | undefined;
  /** Set while resting. */
  private restTimer: NodeJS.Timeout | undefined;

  constructor(
    private renderer: ImageRenderer,
    private readonly terminal: Terminal,
    private readonly untimed: boolean,
  ) {
    this.knownArea = terminal.pictureArea;
    this.unsubscribe = terminal.onLayoutChanged(() => this.onLayoutChanged());
  }

  get name(): string {
    return this.renderer.name;
  }

  setRenderer(renderer: ImageRenderer): void {
    this.renderer = renderer;
    this.detailControl = new DetailControl();
    this.requestListeners.emit();
    this.redraw();
  }

  /** Always for full detail: less is made here, which needs no restart of the component's scaler. */
  frameRequest(geometry: PictureGeometry): FrameRequest {
    const { size } = this.renderer.place(geometry, this.terminal.pictureArea, 1);
    const pixelFormats = isLarge(size) ? LARGE_PIXEL_FORMATS : FULL_CHROMA_FORMATS;
    return { size: storedSize(size, geometry.orientation), pixelFormats, deinterlace: true };
  }

  onFrameRequestChanged(listener: () => void): Cancel {
    return this.requestListeners.add(listener);
  }

  queueFrame(frame: VideoFrame): Promise<FrameOutcome> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) return resolve('skipped');
      this.slides.note(frame, performance.now());
      if (!this.untimed) this.waiting.shift()?.resolve('skipped');
      this.waiting.push({ frame, resolve, reject });
      if (!this.restTimer) this.requestPaint();
      clearTimeout(this.holdTimer);
      if (!this.untimed && this.waiting.length > 0) this.holdTimer = setTimeout(() => this.skipWaiting(), MAX_HOLD_MS);
    });
  }

  async close(): Promise<void> {
    const painted = this.terminal.painted();
    if (this.untimed) await painted;
    // A screen loses its picture at once, so only a file or a pipe has any use for the last one.
    else if (!this.terminal.canDraw) await waitAtMost(MAX_HOLD_MS, painted);
    this.isClosed = true;
    this.skipWaiting();
    this.unsubscribe();
    clearTimeout(this.resizeTimer);
    clearTimeout(this.holdTimer);
    clearTimeout(this.restTimer);
    this.terminal.removePainter(this);
  }

  release(): string {
    const renderer = this.shown?.renderer ?? this.renderer;
    this.shown = undefined;
    clearTimeout(this.stillTimer);
    return renderer.release?.() ?? '';
  }

  paint(buffer: DrawBuffer, area: PictureArea, isBlank: boolean): void {
    const next = this.waiting.shift();
    if (next) this.keep(next.frame);
    if (isBlank) this.shown = undefined;
    try {
      if (isBlank || !this.keptIsDrawn) this.drawKept(buffer, area);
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

  private drawKept(buffer: DrawBuffer, area: PictureArea): void {
    const { kept, shown, renderer, detailControl, terminal } = this;
    if (!kept) return;
    const adapts = !this.untimed && !this.isStill && !this.slides.isSlideShow && terminal.canDraw;
    const start = buffer.length;
    const startMs = performance.now();
    // After an attempt that was too large, the renderer's idea of the screen is wrong.
    for (let isFirstAttempt = true; ; isFirstAttempt = false) {
      const placement = renderer.place(kept.format, area, adapts ? detailControl.detail : 1);
      const image = this.convert(kept, placement.size);
      const updates = isFirstAttempt && shown?.renderer === renderer && samePlace(shown.placement, placement);
      if (shown && !updates) erase(buffer, shown.placement.box);
      if (shown && shown.renderer !== renderer) buffer.append(shown.renderer.release?.() ?? '');
      renderer.draw(image, buffer, placement, !updates);
      this.shown = { renderer, placement };
      if (!adapts || detailControl.accepts(buffer.length - start, terminal.bytesPerMs, performance.now())) break;
      buffer.length = start;
    }
    this.keptIsDrawn = true;
    clearTimeout(this.stillTimer);
    if (this.shown.placement.detail < 1) this.stillTimer = setTimeout(() => this.sharpen(), STILL_AFTER_MS);
    if (!this.untimed && [kept.format, this.shown.placement.size].some(isLarge))
      this.rest((performance.now() - startMs) * REST_SHARE);
  }

  private rest(durationMs: number): void {
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => {
      this.restTimer = undefined;
      if (this.waiting.length > 0 || !this.keptIsDrawn) this.requestPaint();
    }, durationMs);
  }

  private convert({ format, data }: Picture, size: Size): RgbImage {
    const key = JSON.stringify([format, size]);
    if (key !== this.conversion?.key) this.conversion = { key, converter: new RgbConverter(format, size) };
    return this.conversion.converter.convert(data);
  }

  private sharpen(): void {
    if (!this.keptIsDrawn) return;
    this.isStill = true;
    this.redraw();
  }

  private redraw(): void {
    this.keptIsDrawn = false;
    if (this.shown) this.requestPaint();
  }

  private keep({ format, data }: VideoFrame): void {
    const copy = this.kept?.data.length === data.length ? this.kept.data : Buffer.allocUnsafeSlow(data.length);
    // Unlike `set` and `copy`, it is as quick from shared memory at any offset.
    copy.fill(data);
    this.kept = { format, data: copy };
    this.keptIsDrawn = this.isStill = false;
  }

  /** Gives the frames back. The newest still appears once the terminal can take it, unless another comes first. */
  private skipWaiting(): void {
    const newest = this.waiting.at(-1);
    if (newest) this.keep(newest.frame);
    const cause = this.terminal.redirectFailure;
    for (const { resolve, reject } of this.waiting.splice(0)) {
      if (cause) reject(cannotWriteStdout(cause));
      else resolve('skipped');
    }
  }

  private onLayoutChanged(): void {
    if (!this.terminal.showsPictures) this.skipWaiting();
    const area = this.terminal.pictureArea;
    if (sameArea(area, this.knownArea)) return;
    this.knownArea = area;
    // As when the terminal tells its cell size, before any component has started.
    if (this.requestListeners.isEmpty) return;
    clearTimeout(this.resizeTimer);
    this.resizeTimer = setTimeout(() => this.requestListeners.emit(), RESIZE_DEBOUNCE_MS);
  }
}

function samePlace(a: Placement, b: Placement): boolean {
  return isDeepStrictEqual([a.box, a.size], [b.box, b.size]);
}

function erase(buffer: DrawBuffer, { top, rows }: CellBox): void {
  for (let row = top; row < top + rows; row++) buffer.append(moveToRow(row) + ERASE_ROW);
}
