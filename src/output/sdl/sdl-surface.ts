import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { spawnChild, type Child } from '../../foundation/child-process.js';
import type { Cancel } from '../../foundation/clock.js';
import { MediaError } from '../../foundation/errors.js';
import { packagePath } from '../../foundation/package-path.js';
import { printableExcerpt } from '../../foundation/printable.js';
import { displaySize, type PictureFormat, type PictureGeometry } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { Caption } from '../../media/timed-text.js';
import { Listeners } from '../../foundation/listeners.js';
import { storedSize } from '../video/convert/rgb-converter.js';
import { ToneMapper } from '../video/convert/tone-mapper.js';
import { fitInto, scaled } from './window-geometry.js';
import { encodeRequest, WINDOW_DESCRIPTOR, type WindowReport, type WindowRequest } from './window-protocol.js';

/** What SDL's textures take, and the depth that HDR needs. */
const PIXEL_FORMATS = ['yuv420p', 'yuvj420p', 'yuv420p10le'];
/** SDL's scaler skips pixels below half size, so the component scales a picture that is shown smaller than this. */
const MIN_TEXTURE_SCALE = 0.7;
/** Tone mapping is done on the CPU, which cannot keep up with more. */
const MAX_TONE_MAPPED_PIXELS = 960 * 540;
/** A new request restarts the component's scaler, so it waits until the user has stopped dragging the window. */
const RESIZE_DEBOUNCE_MS = 200;
/** The codec cannot flush or stop while a frame is held, so a stalled window may not hold one for longer. */
const MAX_HOLD_MS = 100;
const OPEN_TIMEOUT_MS = 30_000;

export interface SdlSurfaceOptions {
  /** Show every frame, however long that takes. */
  readonly untimed: boolean;
  readonly warn: (message: string) => void;
}

interface WaitingFrame {
  readonly format: PictureFormat;
  data: Uint8Array;
  readonly resolve: (outcome: FrameOutcome) => void;
  readonly reject: (error: MediaError) => void;
}

/**
 * An SDL2 window, which appears with the first frame. It lives in a process of its own: presenting waits for the
 * display, macOS wants a main thread for it, and Xlib exits when its server goes.
 */
export class SdlSurface implements Surface {
  readonly name = 'sdl';
  private sheetText = '';
  private readonly child: Child;
  private readonly channel: Duplex;
  private readonly keyListeners = new Listeners<[key: string]>();
  private readonly closeListeners = new Listeners();
  private readonly requestListeners = new Listeners();
  private readonly opened: Promise<void>;
  private readonly waiting: WaitingFrame[] = [];
  /** The window has a frame that it has not shown yet. */
  private isBusy = false;
  private isClosed = false;
  private sentBytes = Buffer.alloc(0);
  private windowSize!: Size;
  private isToneMapped = false;
  private failure: MediaError | undefined;
  private holdTimer: NodeJS.Timeout | undefined;
  private resizeTimer: NodeJS.Timeout | undefined;

  /** Rejects with an `unavailable` MediaError if there is no SDL or no display. */
  static async open(options: SdlSurfaceOptions): Promise<SdlSurface> {
    const surface = new SdlSurface(options);
    const timer = setTimeout(() => surface.fail('unavailable', 'the display does not answer'), OPEN_TIMEOUT_MS);
    await surface.opened.finally(() => clearTimeout(timer));
    return surface;
  }

  private constructor(private readonly options: SdlSurfaceOptions) {
    this.child = spawnChild(process.execPath, [packagePath('dist', 'window-child.js')], {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    });
    this.channel = this.child.pipes[WINDOW_DESCRIPTOR]!;
    this.opened = new Promise((resolve, reject) => {
      const reports = createInterface(this.channel).on('error', () => undefined);
      reports.on('line', (line) => this.onReport(JSON.parse(line) as WindowReport, resolve));
      void this.child.ended.then(() => reject(this.fail('io', 'the window was lost, as when its display goes away')));
    });
  }

  /** Keys have the names that Terminal.onKey gives them. */
  onKey(listener: (key: string) => void): Cancel {
    return this.keyListeners.add(listener);
  }

  /** The close button was pressed. The window stays until `close`. */
  onClose(listener: () => void): Cancel {
    return this.closeListeners.add(listener);
  }

  /** A double click does the same, and Escape leaves full screen. */
  toggleFullScreen(): void {
    this.send({ what: 'toggleFullScreen' });
  }

  setTitle(text: string): void {
    this.send({ what: 'title', text: printableExcerpt(text) });
  }

  /** One line in a corner, for a moment. */
  showMessage(text: string): void {
    this.send({ what: 'message', text: printableExcerpt(text) });
  }

  /** Rows of a table, which stay until the next call. */
  showSheet(rows: readonly string[]): void {
    const lines = rows.map((row) => printableExcerpt(row));
    if (lines.join('\n') !== this.sheetText) this.send({ what: 'sheet', lines });
    this.sheetText = lines.join('\n');
  }

  /** They stay until the next call. */
  showCaptions(captions: readonly Caption[]): void {
    this.send({ what: 'captions', captions });
  }

  frameRequest(geometry: PictureGeometry): FrameRequest {
    const { sourceSize, orientation } = geometry;
    const shown = storedSize(fitInto(displaySize(geometry), this.windowSize), orientation);
    const needed = Math.max(shown.width / sourceSize.width, shown.height / sourceSize.height);
    const affordable = this.isToneMapped ? Math.sqrt(MAX_TONE_MAPPED_PIXELS / sourceSize.width / sourceSize.height) : 1;
    const size = scaled(sourceSize, Math.min(needed < MIN_TEXTURE_SCALE ? needed : 1, affordable));
    return { size, pixelFormats: PIXEL_FORMATS, deinterlace: true };
  }

  onFrameRequestChanged(listener: () => void): Cancel {
    return this.requestListeners.add(listener);
  }

  queueFrame({ format, data }: VideoFrame): Promise<FrameOutcome> {
    return new Promise((resolve, reject) => {
      // A codec that is moving to another Surface may still have frames for this one.
      if (this.isClosed) return resolve('skipped');
      if (this.failure) throw this.failure;
      if (this.isToneMapped !== ToneMapper.isNeeded(format.color)) {
        this.isToneMapped = !this.isToneMapped;
        this.requestListeners.emit();
      }
      if (!this.options.untimed) this.waiting.shift()?.resolve('skipped');
      this.waiting.push({ format, data, resolve, reject });
      this.sendNextFrame();
      if (this.waiting.length > 0 && !this.options.untimed) {
        clearTimeout(this.holdTimer);
        this.holdTimer = setTimeout(() => this.giveBackWaiting(), MAX_HOLD_MS);
      }
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const { resolve } of this.waiting.splice(0)) resolve('skipped');
    this.fail('invalid-operation', 'the window has been closed');
    await this.child.ended;
  }

  private sendNextFrame(): void {
    const frame = this.isBusy ? undefined : this.waiting.shift();
    if (!frame) return;
    const { format, data, resolve } = frame;
    this.isBusy = true;
    if (this.sentBytes.length !== data.length) this.sentBytes = Buffer.alloc(data.length);
    this.sentBytes.set(data);
    this.send({ what: 'frame', format, sizeBytes: data.length });
    this.channel.write(this.sentBytes);
    resolve('shown');
  }

  /** A copy still appears once the window can take it, unless another frame comes first. */
  private giveBackWaiting(): void {
    for (const frame of this.waiting) {
      frame.data = new Uint8Array(frame.data);
      frame.resolve('skipped');
    }
  }

  private send(request: WindowRequest): void {
    if (!this.failure) this.channel.write(encodeRequest(request));
  }

  private onReport(report: WindowReport, onReady: () => void): void {
    if (this.failure) return;
    switch (report.what) {
      case 'ready':
        this.windowSize = report.size;
        return onReady();
      case 'resized':
        this.windowSize = report.size;
        clearTimeout(this.resizeTimer);
        this.resizeTimer = setTimeout(() => this.requestListeners.emit(), RESIZE_DEBOUNCE_MS);
        return;
      case 'shown':
        this.isBusy = false;
        return this.sendNextFrame();
      case 'key':
        return void this.keyListeners.emit(report.name);
      case 'closeAsked':
        return void this.closeListeners.emit();
      case 'warning':
        return this.options.warn(report.text);
      case 'failed':
        return void this.fail('unavailable', report.text);
    }
  }

  /** The first failure stands. */
  private fail(kind: MediaError['kind'], message: string): MediaError {
    const failure = (this.failure ??= new MediaError(kind, message));
    clearTimeout(this.holdTimer);
    clearTimeout(this.resizeTimer);
    for (const { reject } of this.waiting.splice(0)) reject(failure);
    this.child.kill();
    return failure;
  }
}
