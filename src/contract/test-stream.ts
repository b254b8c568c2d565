import type { MediaFormat } from '../media/media-format.js';
import type { CodecDirection } from '../omx/roles.js';

/** What one buffer holds. */
export interface Packet {
  readonly data: Uint8Array;
  readonly timeUs: number;
  readonly flags: number;
}

/** What a component is configured with and fed. */
export interface TestStream {
  readonly direction: CodecDirection;
  readonly format: MediaFormat;
  readonly packets: readonly Packet[];
}
