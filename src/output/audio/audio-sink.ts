import type { MediaError } from '../../foundation/errors.js';
import type { PcmFormat } from '../../media/decoded-format.js';

/** So many frames had been heard at that time on the pipeline's Clock. */
export interface PlayedPosition {
  readonly frames: number;
  readonly atUs: number;
}

/** A sink never calls these from inside one of its own methods. */
export interface AudioSinkListener {
  /** `wantsData` has become true. */
  onWantsData(): void;
  /** It ran dry while playing, other than by a drain. Once for each time. */
  onUnderrun(): void;
  /** The device or file is lost. The sink then only needs closing. */
  onError(error: MediaError): void;
}

export interface DeviceChange {
  /** True if sound will be heard again; false if silence stands in for a lost device. */
  readonly isRecovery: boolean;
  readonly text: string;
}

/** Where sound goes. After `open` and after `flush` it is empty and its position is 0. It opens paused. */
export interface AudioSink {
  readonly name: string;

  /** Gives the format that `write` must be fed, as near to `wanted` as the device takes. Rejects with a MediaError. */
  open(wanted: PcmFormat, listener: AudioSinkListener): Promise<PcmFormat>;

  /** Whether its queue, which is short, has room. It fills while paused too. */
  readonly wantsData: boolean;

  /** Copies whole frames, all of them, even past a full queue. Never blocks. */
  write(samples: Float32Array): void;

  /**
   * What has really been heard, output latency included, and never more than was written. Undefined until sound has
   * started, and again from each resume or underrun until it is known to be running. Cheap enough to call every 20 ms.
   */
  position(): PlayedPosition | undefined;

  /** Silences at once, and loses nothing: `resume` goes on from the last frame heard. */
  pause(): void;
  resume(): void;

  /** Discards what has not been heard. It stays paused or playing as it was. */
  flush(): void;

  /**
   * Plays out what was written, however little, and resolves once it has been heard, or on flush, close or error.
   * Writing may go on afterwards, and the position then counts on.
   */
  drain(): Promise<void>;

  /** Only in a sink that outlives its device: gives the device up as if it had failed, with a warning. */
  replaceDevice?(cause: string): void;

  /**
   * Moves to another device, if one is ready; `onWantsData` tells of that. The sink is then as after `open`, so the
   * caller flushes, and writes again what has not been heard.
   */
  takeDeviceChange?(): DeviceChange | undefined;

  /** Stops at once; a file is completed first. Safe in any state, also during `open` and a second time. */
  close(): Promise<void>;
}
