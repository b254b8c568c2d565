import type { MediaError } from '../../foundation/errors.js';
import type { Size } from '../../media/media-format.js';
import type { RawBuffer } from '../media-source.js';

export interface PictureRequest {
  /** The picture is fitted into it, with black bars if its shape differs. Without it, the device's own size is kept. */
  readonly size?: Size;
  readonly frameRate?: number;
  readonly matrix: 'bt601' | 'bt709';
}

/** Of tightly packed yuv420p pictures in limited range, with even sides. */
export interface PictureShape extends Size {
  /** What to record at. The device may give more frames, or fewer. */
  readonly frameRate: number;
}

/** Of interleaved floats. */
export interface SoundShape {
  readonly sampleRate: number;
  readonly channelCount: number;
}

export interface CaptureListener {
  /** Stamped with the time of the pipeline's Clock at which it was captured. Its data fills an ArrayBuffer. */
  onBuffer(buffer: RawBuffer): void;
  /** Nothing follows. Not called after `close`. */
  onEnd(error?: MediaError): void;
  /** A line for the trace. */
  note(text: string): void;
}

/** A source that runs in real time and cannot be made to wait. Each is opened only once. */
interface CaptureDevice<Request, Shape> {
  /** For messages, such as `the camera /dev/video0`. */
  readonly label: string;
  /** Resolves once the device delivers. Rejects with a MediaError that says what is wrong, and what to do. */
  open(request: Request, listener: CaptureListener): Promise<Shape>;
  /** For a simulated device, which delivers nothing before this call: when its first buffer is captured. */
  start?(atUs: number): void;
  /** At any time, and more than once. An `open` that is under way rejects. */
  close(): Promise<void>;
}

export interface CameraDevice extends CaptureDevice<PictureRequest, PictureShape> {
  /** Before its conversion to the requested matrix. */
  readonly givesRgb: boolean;
}

/** Its sound is converted to the shape that is asked for. */
export type MicrophoneDevice = CaptureDevice<SoundShape, void>;

export const DEFAULT_FRAME_RATE = 30;
export const DEFAULT_SIZE: Size = { width: 1280, height: 720 };
