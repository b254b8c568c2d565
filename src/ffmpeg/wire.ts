import type { Packet } from '../media/replay-log.js';

/** A container that carries one track down a pipe to ffmpeg, timed in microseconds. */
export interface Wire {
  /** ffmpeg's name for it. */
  readonly demuxer: string;
  readonly header: Uint8Array;
  /** What precedes a packet's data. Its time must not be negative. */
  packetHeader(packet: Packet): Uint8Array;
}
