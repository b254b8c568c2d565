import type { FramedPacket, PacketHeader, StreamSummary } from './frame-syntax.js';
import type { PacketScanner } from './packet-scanner.js';
import { StreamPart } from './stream-part.js';

/** No fewer than can share one bit reservoir, so that a seek needs to go back one checkpoint at most. */
const PACKETS_PER_CHECKPOINT = 256;

/** A packet of sound, and its place in time. */
export interface Cursor<Header extends PacketHeader = PacketHeader> extends FramedPacket<Header> {
  readonly part: StreamPart;
  /** Counted from the start of the part. */
  readonly frame: number;
  /** How many packets precede it. Undefined after a jump, when its time is an estimate. */
  readonly index: number | undefined;
}

export interface FaultListener {
  damaged(): void;
  truncated(): void;
}

export const startUsOf = ({ part, frame }: Cursor): number => part.timeUs(frame);
const endUsOf = ({ part, frame, header }: Cursor): number => part.endUs(frame + header.frames);

/** Times packets by counting them, and remembers enough of the way to go back. */
export class StreamWalker<Header extends PacketHeader = PacketHeader> {
  /** Known once counting has reached the end. */
  endUs: number | undefined;
  private hasSkippedDamage = false;
  private readonly checkpoints: Cursor<Header>[];

  private constructor(
    readonly scanner: PacketScanner<Header>,
    readonly first: Cursor<Header>,
  ) {
    this.checkpoints = [first];
  }

  /** `fallback` stands in where the stream has no summary that says what to keep. Undefined if there is no sound. */
  static async open<Header extends PacketHeader>(
    scanner: PacketScanner<Header>,
    start: FramedPacket<Header>,
    fallback?: StreamSummary,
  ): Promise<StreamWalker<Header> | undefined> {
    const { packet, data, summary } = await passSummaries(scanner, start);
    if (!packet) return undefined;
    const format = scanner.syntax.describe(packet.header, data);
    const kept = { startFrame: scanner.syntax.delayFrames?.(data) ?? 0, endFrame: Infinity };
    const part = new StreamPart(format, 0, summary?.kept ? summary : { ...summary, kept, ...fallback });
    return new StreamWalker(scanner, { ...packet, part, frame: 0, index: 0 });
  }

  /** About as far as counting has come. */
  get furthest(): Cursor<Header> {
    return this.checkpoints.at(-1)!;
  }

  async next(cursor: Cursor<Header>, faults?: FaultListener): Promise<Cursor<Header> | undefined> {
    const next = this.peekNext(cursor) ?? (await this.readNext(cursor, faults));
    if (!next && cursor.index !== undefined) this.endUs = endUsOf(cursor);
    return next;
  }

  /** The last packet from `from` on that `isPast` does not hold for, or `from` itself. */
  async walk(from: Cursor<Header>, isPast: (cursor: Cursor<Header>) => boolean): Promise<Cursor<Header>> {
    for (let cursor = from; ;) {
      const next = this.peekNext(cursor) ?? (await this.next(cursor));
      if (!next || isPast(next)) return cursor;
      cursor = next;
    }
  }

  /** A packet at least a whole bit reservoir before a time, or the first. Counts on to there if it has to. */
  async checkpointBefore(timeUs: number): Promise<Cursor<Header>> {
    if (this.endUs === undefined && startUsOf(this.furthest) < timeUs)
      await this.walk(this.furthest, (cursor) => startUsOf(cursor) > timeUs);
    return this.checkpoints[this.checkpoints.findLastIndex((cursor) => startUsOf(cursor) <= timeUs) - 1] ?? this.first;
  }

  /** What `next` gives, if that takes no waiting and no new part. */
  peekNext(cursor: Cursor<Header>): Cursor<Header> | undefined {
    const { reader, syntax } = this.scanner;
    const frame = cursor.frame + cursor.header.frames;
    const packet = this.scanner.peekNext(cursor);
    if (!packet || cursor.part.isOverAt(frame)) return undefined;
    if (syntax.readSummary?.(packet.header, reader.peek(packet.position, packet.header.sizeBytes)!)) return undefined;
    return this.follow(cursor, packet, cursor.part, frame);
  }

  private async readNext(cursor: Cursor<Header>, faults?: FaultListener): Promise<Cursor<Header> | undefined> {
    const { part, header } = cursor;
    const frame = cursor.frame + header.frames;
    const found = await this.scanner.next(cursor);
    const { packet, data, summary } = await passSummaries(this.scanner, found.packet);
    if (!packet) {
      // Some encoders count the packet that holds the summary.
      const endsEarly = !this.hasSkippedDamage && frame + header.frames < (part.summary.codedFrames ?? 0);
      if (found.fault === 'cutPacket' || endsEarly) faults?.truncated();
      return undefined;
    }
    if (found.fault && !summary) {
      this.hasSkippedDamage = true;
      faults?.damaged();
    }
    const isSameFormat = packet.header.formatKey === header.formatKey;
    if (isSameFormat && !summary && !part.isOverAt(frame)) return this.follow(cursor, packet, part, frame);
    const format = isSameFormat ? part.format : this.scanner.syntax.describe(packet.header, data);
    return this.follow(cursor, packet, new StreamPart(format, part.endUs(frame), summary), 0);
  }

  private follow(
    previous: Cursor<Header>,
    packet: FramedPacket<Header>,
    part: StreamPart,
    frame: number,
  ): Cursor<Header> {
    const index = previous.index === undefined ? undefined : previous.index + 1;
    const cursor = { position: packet.position, header: packet.header, part, frame, index };
    if (index === this.checkpoints.length * PACKETS_PER_CHECKPOINT) this.checkpoints.push(cursor);
    return cursor;
  }
}

/** The first packet of sound from `start` on, and the summary just before it. */
async function passSummaries<Header extends PacketHeader>(
  scanner: PacketScanner<Header>,
  start: FramedPacket<Header> | undefined,
): Promise<{ packet?: FramedPacket<Header>; data: Uint8Array; summary?: StreamSummary }> {
  let summary: StreamSummary | undefined;
  for (let packet = start; packet; { packet } = await scanner.next(packet)) {
    const data = await scanner.reader.read(packet.position, packet.header.sizeBytes);
    const stated = scanner.syntax.readSummary?.(packet.header, data);
    if (!stated) return { packet, data, summary };
    summary = stated;
  }
  return { data: new Uint8Array(0) };
}
