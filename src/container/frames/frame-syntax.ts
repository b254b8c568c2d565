import type { AudioFormat } from '../../media/media-format.js';

/** What the header of a packet says. Here a frame is one of audio, and a packet is what the formats call a frame. */
export interface PacketHeader {
  /** With the header. 0 while only `FrameSyntax.measure` can tell. */
  readonly sizeBytes: number;
  readonly frames: number;
  readonly sampleRate: number;
  /** Equal for packets that one decoder takes without being configured anew. */
  readonly formatKey: number;
  /** How much of the packet can hold data of later ones: MP3's bit reservoir. */
  readonly reservoirBytes?: number;
}

export interface FramedPacket<Header extends PacketHeader = PacketHeader> {
  readonly position: number;
  readonly header: Header;
}

/** A byte of the stream, counted from its first packet, and the audio frame that starts about there. */
export interface SeekHint {
  readonly frame: number;
  readonly offsetBytes: number;
}

/** What an encoder says of the packets that it wrote. */
export interface StreamSummary {
  /** What they decode to, before anything is cut. */
  readonly codedFrames?: number;
  readonly sizeBytes?: number;
  /** The decoded frames that are the recording, and not delay or padding. */
  readonly kept?: { readonly startFrame: number; readonly endFrame: number };
  readonly seekHints?: readonly SeekHint[];
}

/** A format that is nothing but packets, each with a header that tells its size. */
export interface FrameSyntax<Header extends PacketHeader = PacketHeader> {
  readonly name: string;
  readonly headerBytes: number;
  /** What every header starts with, if anything. */
  readonly syncByte?: number;
  /** So many packets in a row are no accident. */
  readonly convincingPackets: number;
  /** How far back in the reservoir a packet's data can start. */
  readonly reachBytes?: number;

  /** `data` has at least `headerBytes` from `offset` on. */
  parse(data: Uint8Array, offset: number, previous?: Header): Header | undefined;
  /** Completes a header that states no size, from the bytes that start with it. */
  measure?(header: Header, read: (length: number) => Promise<Uint8Array>): Promise<Header | undefined>;
  describe(header: Header, packet: Uint8Array): AudioFormat;
  /** How much to cut from the start, where the first packet of sound tells. */
  delayFrames?(packet: Uint8Array): number;
  /** Undefined unless the packet holds a summary in place of sound. */
  readSummary?(header: Header, packet: Uint8Array): StreamSummary | undefined;
}
