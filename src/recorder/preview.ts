import { UPRIGHT, type PictureFormat } from '../media/decoded-format.js';
import type { ColorInfo, Size } from '../media/media-format.js';
import { planarPixelFormat, tightPlanes } from '../media/pixel-format.js';
import type { Surface } from '../media/surface.js';
import type { RawBuffer } from './media-source.js';

/** A little under a tenth of a second. The CPU belongs to the encoder first. */
const MIN_INTERVAL_US = 90_000;
const PIXEL_FORMAT = 'yuv420p';

/** Shows some of the captured frames on a Surface, which can neither delay nor end the recording. */
export class Preview {
  private readonly format: PictureFormat;
  private data: Uint8Array | undefined;
  private dueUs = -Infinity;
  private isShowing = false;

  constructor(
    private readonly surface: Surface,
    { width, height }: Size,
    matrix: ColorInfo['matrix'],
  ) {
    const size = { width, height };
    this.format = {
      kind: 'picture',
      ...size,
      sourceSize: size,
      pixelAspect: 1,
      orientation: UPRIGHT,
      pixelFormat: PIXEL_FORMAT,
      planes: tightPlanes(planarPixelFormat(PIXEL_FORMAT)!, size),
      color: { matrix, range: 'limited' },
    };
  }

  offer(frame: RawBuffer): void {
    if (this.isShowing || frame.timeUs < this.dueUs) return;
    this.isShowing = true;
    this.dueUs = frame.timeUs + MIN_INTERVAL_US;
    const data = (this.data ??= new Uint8Array(frame.data.length));
    data.set(frame.data);
    // A Surface that has failed gets no more.
    this.surface.queueFrame({ timeUs: frame.timeUs, format: this.format, data }).then(
      () => (this.isShowing = false),
      () => undefined,
    );
  }
}
