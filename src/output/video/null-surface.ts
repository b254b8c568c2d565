import type { FrameOutcome, FrameRequest, Surface } from '../../media/surface.js';

/** Takes every frame and shows none. */
export class NullSurface implements Surface {
  readonly name = 'null';

  constructor(private onFirstFrame?: () => void) {}

  frameRequest(): FrameRequest {
    return {};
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
