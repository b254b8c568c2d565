import type { MediaError } from '../foundation/errors.js';
import type { Timeline } from './timeline.js';

/** A picture or a run of sound, as an encoder takes it. */
export interface RawBuffer {
  readonly timeUs: number;
  readonly data: Uint8Array;
  /** Lets the producer use the memory again. Its last holder calls it, at most once. */
  readonly release?: () => void;
}

/** A device's output, cut and timed by a Timeline. */
export interface MediaSource {
  start(timeline: Timeline): void;
  /** The next buffer, timed on the recording; undefined after the last. One call at a time. Never rejects. */
  read(): Promise<RawBuffer | undefined>;
  /** Frees the device. Nothing more is added to what waits to be read. */
  close(): Promise<void>;
}

export interface SourceListener {
  /** The device gives no more: at this capture time, with the cause if it failed. */
  onDeviceEnded(atUs: number, error: MediaError | undefined): void;
  onWarning(message: string): void;
  /** A line for the trace. */
  note(text: string): void;
}
