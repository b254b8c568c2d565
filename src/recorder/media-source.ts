import type { MediaError } from '../foundation/errors.js';
import type { Timeline } from './timeline.js';

/** A picture or a run of sound, as an encoder takes it. Its bytes are never changed. */
export interface RawBuffer {
  readonly timeUs: number;
  readonly sizeBytes: number;
  /** The data as it arrived, so that a picture is copied only once. */
  readonly parts: readonly Uint8Array[];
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

export function copyRawBuffer({ parts }: RawBuffer, target: Uint8Array): Uint8Array {
  let offset = 0;
  for (const part of parts) {
    target.set(part, offset);
    offset += part.length;
  }
  return target;
}
