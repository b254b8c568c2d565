import type { Cancel } from '../../foundation/clock.js';
import type { PictureGeometry } from '../../media/decoded-format.js';
import type { FrameRequest, Surface } from '../../media/surface.js';

/** A codec's connection to its Surface, which keeps track of what the Surface wants from the component. */
export class NativeWindow {
  private unsubscribe: Cancel | undefined;
  private lastRequest = '';

  constructor(
    private currentSurface: Surface,
    public geometry: PictureGeometry,
    private readonly onRequestMayHaveChanged: () => void,
  ) {
    this.connect(currentSurface);
  }

  get surface(): Surface {
    return this.currentSurface;
  }

  connect(surface: Surface): void {
    this.disconnect();
    this.currentSurface = surface;
    this.unsubscribe = surface.onFrameRequestChanged?.(this.onRequestMayHaveChanged);
  }

  disconnect(): void {
    this.unsubscribe?.();
  }

  /** The Surface's request, unless it is the same as when last asked. */
  takeChangedRequest(): FrameRequest | undefined {
    const request = this.currentSurface.frameRequest(this.geometry);
    const previous = this.lastRequest;
    this.lastRequest = JSON.stringify(request);
    return this.lastRequest === previous ? undefined : request;
  }
}
