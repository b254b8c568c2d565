import type { MediaError } from '../foundation/errors.js';
import type { OutputFormat } from '../media/output-format.js';
import type { MediaFormat } from '../media/media-format.js';
import type { FrameRequest } from '../media/surface.js';

export type Port = 'input' | 'output';
export const PORTS: readonly Port[] = ['input', 'output'];

export type OMXState = 'Loaded' | 'Idle' | 'Executing';

/** Bits of a buffer's `flags`, with Android's values. */
export const BufferFlag = { SYNC_FRAME: 1, CODEC_CONFIG: 2, END_OF_STREAM: 4 } as const;

/** A buffer header. Only its current owner reads or changes it. */
export interface OMXBuffer {
  /** Unique within its codec. */
  readonly id: number;
  /** Starts an ArrayBuffer of its own. The owner may replace it with a larger one, as `ensureCapacity` does. */
  data: Uint8Array;
  sizeBytes: number;
  timeUs: number;
  flags: number;
}

export interface PortDefinition {
  readonly bufferCount: number;
  readonly bufferSizeBytes: number;
}

export type OMXCommand =
  | { readonly type: 'stateSet'; readonly state: OMXState }
  | { readonly type: 'flush' | 'portDisable' | 'portEnable'; readonly port: Port };

export type OMXEvent =
  | { readonly type: 'commandComplete'; readonly command: OMXCommand }
  /**
   * Output buffers from here on have this format. With `reallocate`, the port's definition changed too, and nothing
   * more comes out until the port has been disabled and enabled.
   */
  | { readonly type: 'portSettingsChanged'; readonly format: OutputFormat; readonly reallocate: boolean }
  /** Something wrong that decoding survives. */
  | { readonly type: 'warning'; readonly message: string }
  /** The component decodes no more, but still obeys commands and gives its buffers back. */
  | { readonly type: 'error'; readonly error: MediaError };

/** How a component answers. Calls arrive in the order in which things happened. */
export interface CodecObserver {
  onEvent(event: OMXEvent): void;
  onEmptyBufferDone(buffer: OMXBuffer): void;
  onFillBufferDone(buffer: OMXBuffer): void;
}

export interface ComponentConfig {
  /** Such as `audio_decoder.mp3`. */
  readonly role: string;
  readonly format: MediaFormat;
  readonly frameRequest: FrameRequest;
}

/**
 * A codec behind an input and an output port.
 *
 * A decoder's input is one access unit a buffer, in decoding order. The format's codecConfig also comes first as a CODEC_CONFIG
 * buffer, and again after each flush. Output is in presentation order, with the times of the input it came from, and
 * is announced by `portSettingsChanged` before its first buffer. Delay that the container declares is not trimmed.
 *
 * An encoder is configured with the format to make. Its input is one tightly packed yuv420p picture a buffer, or
 * interleaved floats that follow each other without a gap. Output is one access unit a buffer, in decoding order,
 * announced as an EncodedFormat. Each has its presentation time, so sound starts early by the encoder's delay. Groups
 * of pictures are closed, and at most a second's worth of frames long.
 *
 * After an END_OF_STREAM input, which may hold data, all remaining output follows and then one END_OF_STREAM buffer;
 * only a flush lets it take input again.
 */
export interface OMXComponent {
  /** What does the work, such as `TypeScript` or `ffmpeg 6.1, VAAPI`. It can change while decoding. */
  readonly backend: string;

  /** How many damaged packets a decoder has concealed, if it counts them. */
  readonly concealedPackets?: number;

  /** In Loaded only. Rejects with a MediaError for a format that it cannot handle. */
  configure(config: ComponentConfig): Promise<void>;

  portDefinition(port: Port): PortDefinition;

  /** Takes effect on some later picture, and loses none. */
  setFrameRequest(request: FrameRequest): void;

  /** Loaded to Idle and `portEnable` complete once the ports hold as many buffers as their definitions ask for. */
  useBuffer(port: Port, buffer: OMXBuffer): void;
  /** Idle to Loaded and `portDisable` complete once the ports hold none. */
  freeBuffer(port: Port, buffer: OMXBuffer): void;

  /** Executing to Idle, `flush` and `portDisable` first give back, empty, the buffers that the component holds. */
  sendCommand(command: OMXCommand): void;

  emptyThisBuffer(buffer: OMXBuffer): void;
  fillThisBuffer(buffer: OMXBuffer): void;

  /** In any state. Resolves once every process and descriptor is gone; the observer hears nothing more. */
  destroy(): Promise<void>;
}

/** Grows a buffer that is too small for `sizeBytes`, dropping its contents. */
export function ensureCapacity(buffer: OMXBuffer, sizeBytes: number): void {
  if (buffer.data.length < sizeBytes) buffer.data = new Uint8Array(sizeBytes);
}
