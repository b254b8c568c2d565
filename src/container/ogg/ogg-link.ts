import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { MAX_TRACKS } from '../../media/media-sample.js';
import type { DamageReport } from '../damage-report.js';
import type { MediaTrack } from '../media-extractor.js';
import { AudioStream, type TimedPacket } from './audio-stream.js';
import { describeOtherStream, findMapping } from './ogg-codecs.js';
import { findPage, type OggPage } from './ogg-page.js';

/** How much of one stream's sound is held while waiting for another's first. */
const MAX_WAITING_PACKETS = 10_000;
const MAX_WAITING_BYTES = 16 * 1024 * 1024;

export interface StreamPackets {
  readonly stream: AudioStream;
  readonly packets: readonly TimedPacket[];
}

/** Reads one link of a chain: logical streams that begin together. Most files are a single link. */
export class OggLink {
  /** Each stream that is read, or the description of one that is only listed. */
  readonly entries: (AudioStream | MediaTrack['format'])[] = [];
  readonly streams: AudioStream[] = [];
  readonly serials = new Set<number>();
  /** The last page that has been read. */
  page: OggPage;
  /** Once `next` has given undefined: the first page of the link after this one, if there is one. */
  following: OggPage | undefined;
  private isPastFirstPages = false;
  private waiting: StreamPackets[] = [];

  private constructor(
    private readonly reader: SourceReader,
    private readonly report: DamageReport | undefined,
    readonly firstPage: OggPage,
  ) {
    this.page = firstPage;
    this.addStream(firstPage);
  }

  /** Reads up to the first sound of each stream, which tells where it starts. */
  static async open(reader: SourceReader, firstPage: OggPage, report?: DamageReport): Promise<OggLink> {
    const link = new OggLink(reader, report, firstPage);
    let packetCount = 0;
    let sizeBytes = 0;
    while (!link.isPastFirstPages || link.streams.some((stream) => !stream.codec && !stream.hasEnded)) {
      const read = await link.readPage();
      if (!read) break;
      if (read === 'nothing') continue;
      link.waiting.push(read);
      packetCount += read.packets.length;
      sizeBytes += link.page.body.length;
      if (packetCount > MAX_WAITING_PACKETS || sizeBytes > MAX_WAITING_BYTES) break;
    }
    return link;
  }

  get hasSound(): boolean {
    return this.streams.some((stream) => stream.codec);
  }

  /** On its own timeline, whatever links come before. */
  get startUs(): number {
    const started = this.streams.filter((stream) => stream.codec);
    return started.length > 0 ? Math.min(...started.map((stream) => stream.timeUs(stream.startFrame))) : 0;
  }

  async next(): Promise<StreamPackets | undefined> {
    let read: StreamPackets | 'nothing' | undefined = this.waiting.shift() ?? 'nothing';
    while (read === 'nothing') read = await this.readPage();
    return read;
  }

  /** Goes on from a page, which itself only sets the time. */
  jumpTo(page: OggPage): void {
    this.waiting = [];
    this.following = undefined;
    for (const stream of this.streams) stream.jump();
    this.take(page);
  }

  private async readPage(): Promise<StreamPackets | 'nothing' | undefined> {
    if (this.following) return undefined;
    const { end } = this.page;
    const page = await findPage(this.reader, end);
    // Tags may follow a finished stream, and a capture may well stop between two pages.
    if (!page && this.streams.some((stream) => !stream.hasEnded) && (await this.reader.read(end, 1)).length > 0) {
      this.report?.truncated();
    }
    if (!page) return undefined;
    if (page.position > end && !page.isFirst) this.report?.damaged();
    if (!page.isFirst) return this.take(page);
    if (this.isPastFirstPages || this.serials.has(page.serial)) {
      this.following = page;
      return undefined;
    }
    this.page = page;
    this.addStream(page);
    return 'nothing';
  }

  private take(page: OggPage): StreamPackets | 'nothing' {
    this.page = page;
    this.isPastFirstPages = true;
    const stream = this.streams.find(({ serial }) => serial === page.serial);
    const packets = stream?.add(page, () => this.report?.damaged()) ?? [];
    return stream && packets.length > 0 ? { stream, packets } : 'nothing';
  }

  private addStream({ serial, body }: OggPage): void {
    if (this.serials.add(serial).size > MAX_TRACKS) {
      throw new MediaError('limit', `it has more than ${MAX_TRACKS} streams`);
    }
    const mapping = findMapping(body);
    const entry = mapping ? new AudioStream(serial, mapping, body) : describeOtherStream(body);
    if (entry) this.entries.push(entry);
    if (entry instanceof AudioStream) this.streams.push(entry);
  }
}
