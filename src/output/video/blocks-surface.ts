import type { Cancel } from '../../foundation/clock.js';
import { displaySize, type PictureGeometry } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { Terminal } from '../terminal/terminal.js';
import { HalfBlockEncoder } from './half-block-encoder.js';
import { RgbPicture, turned } from './rgb-picture.js';

/** While a window is being dragged, this Surface scales by itself; the decoder follows once it rests. */
const RESIZE_SETTLE_MS = 250;

/** Draws in truecolor half blocks, taking a cell to be twice as tall as wide. */
export class BlocksSurface implements Surface {
  readonly name = 'blocks';
  private layout:
    { readonly key: string; readonly picture: RgbPicture; readonly encoder: HalfBlockEncoder } | undefined;
  /** A copy, for drawing again after a resize while paused. */
  private lastFrame: VideoFrame | undefined;
  private framesQueued = 0;
  private drawing: Promise<unknown> = Promise.resolve();
  private readonly unsubscribe: Cancel;

  constructor(
    private readonly terminal: Terminal,
    private readonly drawsEveryFrame: boolean,
  ) {
    this.unsubscribe = terminal.onPictureLost(() => {
      if (this.lastFrame && this.framesQueued === 0) void this.queueFrame(this.lastFrame);
    });
  }

  frameRequest(geometry: PictureGeometry): FrameRequest {
    return { size: turned(this.fit(geometry), geometry.orientation), pixelFormats: ['yuv444p'] };
  }

  onFrameRequestChanged(listener: () => void): Cancel {
    let timer: NodeJS.Timeout | undefined;
    const unsubscribe = this.terminal.onPictureLost(() => {
      clearTimeout(timer);
      timer = setTimeout(listener, RESIZE_SETTLE_MS);
    });
    return () => {
      clearTimeout(timer);
      unsubscribe();
    };
  }

  queueFrame(frame: VideoFrame): Promise<FrameOutcome> {
    this.framesQueued++;
    const outcome = this.drawing.then(async (): Promise<FrameOutcome> => {
      if (this.framesQueued === 1 || this.drawsEveryFrame) await this.terminal.whenIdle();
      if (--this.framesQueued > 0 && !this.drawsEveryFrame) return 'skipped';
      this.draw(frame);
      return 'shown';
    });
    this.drawing = outcome.catch(() => undefined);
    return outcome;
  }

  async close(): Promise<void> {
    this.unsubscribe();
    if (this.drawsEveryFrame) await this.drawing;
  }

  private fit(geometry: PictureGeometry): Size {
    const { columns, rows } = this.terminal.pictureArea;
    const { width, height } = displaySize(geometry);
    const scale = Math.min(columns / width, (rows * 2) / height);
    return { width: Math.max(1, Math.round(width * scale)), height: 2 * Math.max(1, Math.round((height * scale) / 2)) };
  }

  private draw(frame: VideoFrame): void {
    const size = this.fit(frame.format);
    const { columns, rows, epoch } = this.terminal.pictureArea;
    const key = [size.width, size.height, epoch].join();
    const isNew = this.layout?.key !== key;
    if (!this.layout || isNew) {
      const picture = new RgbPicture(size);
      this.layout = {
        key,
        picture,
        encoder: new HalfBlockEncoder(picture, (columns - size.width) >> 1, (rows - size.height / 2) >> 1),
      };
    }
    this.layout.picture.draw(frame);
    this.terminal.drawPicture(this.layout.encoder.encodeChanges(), isNew);
    this.lastFrame = { ...frame, data: frame.data.slice() };
  }
}
