import type { FrameOutcome, FrameRequest, Surface } from '../../media/surface.js';

/** Whole pictures would cost as much to carry as to decode, and nobody would look at them. */
const TOKEN_SIZE = { width: 64, height: 36 };

/** Takes every frame and shows none. */
export class NullSurface implements Surface {
  readonly name = 'null';

  constructor(private onFirstFrame?: () => void) {}

  frameRequest(): FrameRequest {
    return { size: TOKEN_SIZE, isUnseen: true };
  }

  queueFrame(): Promise<FrameOutcome> {
    this.onFirstFrame?.();
    this.onFirstFrame = undefined;
    return Promise.resolve('shown');
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
