import type { Cancel } from '../foundation/clock.js';
import type { PictureFormat, PictureGeometry } from './decoded-format.js';
import type { Size } from './media-format.js';

export interface VideoFrame {
  readonly timeUs: number;
  readonly format: PictureFormat;
  readonly data: Uint8Array;
}

/**
 * What a Surface would like a component to do to its pictures, as a hardware scaler would. An empty request asks for
 * them exactly as decoded. A component may ignore `size`, and may always give planar YUV.
 */
export interface FrameRequest {
  /** In stored orientation: before rotation. */
  readonly size?: Size;
  /** Nobody will look at them, so the quickest way to `size` will do. */
  readonly isUnseen?: boolean;
  /** The component picks the one that loses least. */
  readonly pixelFormats?: readonly string[];
  /** Interlaced pictures are to be made progressive, one frame for each. */
  readonly deinterlace?: boolean;
}

/** `skipped`: a newer frame came before the output could take this one. */
export type FrameOutcome = 'shown' | 'skipped';

/** Where decoded pictures go: Android's native window. It keeps no time, and shows each frame as soon as it can. */
export interface Surface {
  readonly name: string;

  frameRequest(geometry: PictureGeometry): FrameRequest;

  /** Tells when `frameRequest` may give another answer, as after a resize. */
  onFrameRequestChanged?(listener: () => void): Cancel;

  /**
   * The Surface owns `frame.data` until the promise settles, and holding it back slows the decoder. It may be called
   * again before that. Frames are shown in order, and the format may differ from one to the next.
   * A rejection is a MediaError, and ends playback.
   */
  queueFrame(frame: VideoFrame): Promise<FrameOutcome>;

  /** Finishes queued frames and frees the output. Called by whoever made the Surface. */
  close(): Promise<void>;
}
