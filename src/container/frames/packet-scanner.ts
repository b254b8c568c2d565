import type { SourceReader } from '../../datasource/source-reader.js';
import { tagBytesAt } from '../id3/tag-bounds.js';
import type { FramedPacket, FrameSyntax, PacketHeader } from './frame-syntax.js';

/** Small, so that a search does not make a live stream wait. */
const SEARCH_STEP_BYTES = 1024;
const MAX_ADJOINING_TAGS = 64;

const isSameFormat = (a: PacketHeader, b: PacketHeader): boolean => a.formatKey === b.formatKey;
const isSameRate = (a: PacketHeader, b: PacketHeader): boolean => a.sampleRate === b.sampleRate;

/** Packets that follow each other without a gap. */
export interface PacketRun<Header extends PacketHeader = PacketHeader> {
  readonly first: FramedPacket<Header>;
  readonly packets: number;
  readonly end: number;
  /** Why it stops: it is as long as was asked for, or this is what follows it. */
  readonly stop: 'enough' | 'endOrTag' | 'cutPacket' | 'junk';
}

/** Finds the packets of a stream among tags, junk and damage. */
export class PacketScanner<Header extends PacketHeader = PacketHeader> {
  /** Where the sound is known to end, or Infinity. */
  readonly end: number;

  constructor(
    readonly reader: SourceReader,
    readonly syntax: FrameSyntax<Header>,
    end = Infinity,
  ) {
    this.end = Math.min(end, reader.source.sizeBytes ?? Infinity);
  }

  /** The packet straight after another, if it is whole, in memory and of the same format. It spares most waiting. */
  peekNext({ position, header }: FramedPacket<Header>): FramedPacket<Header> | undefined {
    const start = position + header.sizeBytes;
    const bytes = this.reader.peek(start, this.syntax.headerBytes);
    const next = bytes && this.syntax.parse(bytes, 0, header);
    if (next?.formatKey !== header.formatKey || start + next.sizeBytes > this.end) return undefined;
    return this.reader.peek(start, next.sizeBytes) && { position: start, header: next };
  }

  /** The next whole packet. `fault` is what was passed over on the way, or what ended the stream. */
  async next(previous: FramedPacket<Header>): Promise<{ packet?: FramedPacket<Header>; fault?: 'junk' | 'cutPacket' }> {
    let position = previous.position + previous.header.sizeBytes;
    const header = await this.headerAt(position, previous.header);
    if (header?.formatKey === previous.header.formatKey)
      return (await this.isWhole(position, header)) ? { packet: { position, header } } : { fault: 'cutPacket' };
    // A single packet of another format is far more often a damaged header than a change.
    let tags = 0;
    for (let sizeBytes; tags < MAX_ADJOINING_TAGS && (sizeBytes = await tagBytesAt(this.reader, position)); tags++)
      position += sizeBytes;
    const packet = await this.find(position, Infinity, previous.header);
    return { packet, fault: packet && packet.position > position && tags === 0 ? 'junk' : undefined };
  }

  /** The first packet of a convincing run that starts before `limit`. One `like` those before convinces sooner. */
  async find(from: number, limit: number, like?: Header): Promise<FramedPacket<Header> | undefined> {
    const { convincingPackets } = this.syntax;
    for await (const position of candidates(this.reader, [this.syntax], from, Math.min(limit, this.end))) {
      const run = await this.runAt(position, convincingPackets, 0, isSameFormat);
      if (!run) continue;
      const isFamiliar = run.first.header.formatKey === like?.formatKey && run.packets >= convincingPackets / 2;
      const isLast = run.stop === 'endOrTag' && (position === from || run.packets > 1);
      if (run.stop === 'enough' || isFamiliar || isLast) return run.first;
    }
    return undefined;
  }

  /** Follows whole packets that are alike until they are `minPackets` and `minBytes` long, or stop. */
  async runAt(
    position: number,
    minPackets: number,
    minBytes = 0,
    isAlike = isSameRate,
  ): Promise<PacketRun<Header> | undefined> {
    let header = await this.headerAt(position);
    if (!header || !(await this.isWhole(position, header))) return undefined;
    const first = { position, header };
    for (let packets = 1, end = position + header.sizeBytes; ; packets++, end += header.sizeBytes) {
      if (packets >= minPackets && end - position >= minBytes) return { first, packets, end, stop: 'enough' };
      header = await this.headerAt(end, header);
      if (!header || !isAlike(header, first.header)) {
        const isClean = (await this.read(end, 1)).length === 0 || (await tagBytesAt(this.reader, end));
        return { first, packets, end, stop: isClean ? 'endOrTag' : 'junk' };
      }
      if (!(await this.isWhole(end, header))) return { first, packets, end, stop: 'cutPacket' };
    }
  }

  private async headerAt(position: number, previous?: Header): Promise<Header | undefined> {
    const { syntax } = this;
    const bytes = await this.read(position, syntax.headerBytes);
    const header = bytes.length === syntax.headerBytes ? syntax.parse(bytes, 0, previous) : undefined;
    return header?.sizeBytes === 0 ? syntax.measure?.(header, (length) => this.read(position, length)) : header;
  }

  private async isWhole(position: number, { sizeBytes }: Header): Promise<boolean> {
    return (await this.read(position, sizeBytes)).length === sizeBytes;
  }

  private read(position: number, length: number): Promise<Uint8Array> {
    if (position >= this.end) return Promise.resolve(new Uint8Array(0));
    return this.reader.read(position, Math.min(length, this.end - position));
  }
}

/** The positions from `from` up to `limit` at which a header of one of the syntaxes stands. */
export async function* candidates(
  reader: SourceReader,
  syntaxes: readonly FrameSyntax[],
  from: number,
  limit: number,
): AsyncGenerator<number> {
  const overlapBytes = Math.max(...syntaxes.map(({ headerBytes }) => headerBytes)) - 1;
  const syncByte = syntaxes.every((syntax) => syntax.syncByte === syntaxes[0]!.syncByte)
    ? syntaxes[0]!.syncByte
    : undefined;
  for (let start = from; start < limit; start += SEARCH_STEP_BYTES) {
    const data = await reader.read(start, SEARCH_STEP_BYTES + overlapBytes);
    const count = Math.min(data.length - overlapBytes, limit - start);
    for (let offset = 0; offset < count; offset++) {
      if (syncByte !== undefined) offset = data.indexOf(syncByte, offset);
      if (offset < 0 || offset >= count) break;
      if (syntaxes.some((syntax) => syntax.parse(data, offset))) yield start + offset;
    }
    if (count < SEARCH_STEP_BYTES) return;
  }
}
