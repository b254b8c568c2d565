import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { AudioFormat } from '../../media/media-format.js';
import type { MediaSample, TrackSegment } from '../../media/media-sample.js';
import { DamageReport } from '../damage-report.js';
import {
  AUDIO_PREROLL_US,
  type ExtractorContext,
  type MediaExtractor,
  type MediaMetadata,
  type MediaTrack,
} from '../media-extractor.js';
import { bisect } from '../search.js';
import { AudioStream } from './audio-stream.js';
import { mapChain, type LinkSpan } from './ogg-chain.js';
import { OggLink } from './ogg-link.js';
import { findPage, findPageWhere, type OggPage } from './ogg-page.js';

/** A stream of the current link, as a track. */
interface Placement {
  readonly trackIndex: number;
  readonly segment: TrackSegment;
  /** From a granule position to the chain's timeline, in whole audio frames so that cuts stay exact. */
  readonly offsetFrames: number;
}

export async function openOgg({ reader, warn }: ExtractorContext): Promise<MediaExtractor> {
  const report = new DamageReport(warn);
  const firstPage = await findPageWhere(reader, 0, Infinity, (page) => page.isFirst);
  if (!firstPage) throw new MediaError('malformed', 'the headers of its Ogg streams are missing or damaged');
  let link = await OggLink.open(reader, firstPage, report);
  while (link.streams.length > 0 && !link.hasSound && link.following) {
    link = await OggLink.open(reader, link.following, report);
  }
  const { seekable, sizeBytes } = reader.source;
  const spans = seekable && sizeBytes !== undefined ? await mapChain(reader, link, sizeBytes) : [];
  return new OggExtractor(reader, report, link, spans);
}

class OggExtractor implements MediaExtractor {
  readonly container = 'ogg';
  readonly tracks: readonly MediaTrack[];
  private readonly metadata: MediaMetadata;
  readonly startUs: number;
  readonly durationUs: number | undefined;
  readonly seekable: boolean;
  /** The streams of every link take these tracks, in order. */
  private readonly audioTracks: { readonly trackIndex: number; format: AudioFormat }[];
  private readonly placements = new Map<AudioStream, Placement>();
  private selected: readonly number[] = [];
  /** The rest of the current page, last first. */
  private queue: MediaSample[] = [];
  private reachedUs: number;

  constructor(
    private readonly reader: SourceReader,
    private readonly report: DamageReport,
    private link: OggLink,
    private readonly spans: readonly LinkSpan[],
  ) {
    this.reachedUs = this.startUs = link.startUs;
    this.seekable = spans.length > 0;
    this.durationUs = this.seekable ? spans.at(-1)!.endUs - this.startUs : undefined;
    this.tracks = link.entries.map((entry) => {
      if (!(entry instanceof AudioStream)) return { format: entry, isDefault: true };
      return { format: entry.describe().format, language: entry.metadata.tags.get('language'), isDefault: true };
    });
    this.audioTracks = link.streams.map((stream) => ({
      trackIndex: link.entries.indexOf(stream),
      format: stream.describe().format,
    }));
    const { tags = new Map<string, string>(), chapters = [], coverArt } = link.streams[0]?.metadata ?? {};
    const shifted = chapters.map(({ startUs, title }) => ({ startUs: startUs + this.startUs, title }));
    this.metadata = { tags, chapters: shifted, coverArt };
    this.place(this.startUs);
  }

  readMetadata(): Promise<MediaMetadata> {
    return Promise.resolve(this.metadata);
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.selected = trackIndexes;
  }

  async read(): Promise<MediaSample | undefined> {
    for (;;) {
      const sample = this.queue.pop();
      if (sample && this.selected.includes(sample.trackIndex)) return sample;
      if (!sample && !(await this.readPage())) return undefined;
    }
  }

  async seekTo(timeUs: number): Promise<number> {
    const fromUs = timeUs - AUDIO_PREROLL_US;
    const span = this.spans.findLast(({ startUs }) => startUs <= fromUs) ?? this.spans[0];
    if (!span) throw new MediaError('invalid-operation', 'it cannot seek');
    const firstPage = await findPage(this.reader, span.position);
    if (!firstPage) throw new MediaError('io', 'it changed while it was being read');
    await this.enter(firstPage);
    this.queue = [];
    const pages: (OggPage | undefined)[] = [];
    for (const [stream, { trackIndex, offsetFrames }] of this.placements) {
      if (!this.selected.includes(trackIndex)) continue;
      const { format, primingFrames } = stream.describe();
      const granule = usToTicks(fromUs, format.sampleRate) - offsetFrames - primingFrames;
      pages.push(await this.findPageBefore(stream, granule, span.end));
    }
    if (pages.length > 0 && pages.every((page) => page !== undefined)) {
      this.link.jumpTo(pages.reduce((a, b) => (a.position < b.position ? a : b)));
    }
    return timeUs;
  }

  /** The stream's last page of sound that ends at or before a granule position, past those that opening has read. */
  private findPageBefore(stream: AudioStream, granule: number, end: number): Promise<OggPage | undefined> {
    const isTimed = (page: OggPage): boolean => stream.granuleOf(page) !== undefined && !page.isLast;
    return bisect({
      from: this.link.page.position,
      to: end,
      withinBytes: 0,
      probe: async (from, to) => {
        const page = await findPageWhere(this.reader, from, to, isTimed);
        return page && stream.granuleOf(page)! <= granule ? page : undefined;
      },
      positionAfter: (page) => page.end,
    });
  }

  private async readPage(): Promise<boolean> {
    const read = await this.link.next();
    if (!read) {
      const { following } = this.link;
      if (following) await this.enter(following);
      return following !== undefined;
    }
    const { stream, packets } = read;
    const placement = this.placements.get(stream);
    if (!placement) return true;
    const { trackIndex, segment, offsetFrames } = placement;
    const toUs = (frame: number): number => ticksToUs(frame + offsetFrames, stream.describe().format.sampleRate);
    this.reachedUs = Math.max(this.reachedUs, toUs(stream.endFrame ?? 0));
    if (!Number.isSafeInteger(this.reachedUs)) throw new MediaError('limit', 'its times are out of range');
    this.queue = packets.toReversed().map(({ data, startFrame, paddingFrames }) => {
      return { kind: 'sample', trackIndex, segment, data, timeUs: toUs(startFrame), isSync: true, paddingFrames };
    });
    return true;
  }

  private async enter(firstPage: OggPage): Promise<void> {
    this.link = await OggLink.open(this.reader, firstPage, this.report);
    if (this.link.streams.length === 0) this.report.once('a part of it has a codec that cannot be read; skipping it');
    this.reachedUs = this.spans.find(({ position }) => position === firstPage.position)?.startUs ?? this.reachedUs;
    this.place(this.reachedUs);
  }

  /** Puts the start of the current link at a time. */
  private place(linkStartUs: number): void {
    const shiftUs = linkStartUs - this.link.startUs;
    this.placements.clear();
    for (const [index, stream] of this.link.streams.entries()) {
      const track = this.audioTracks[index];
      if (!track || !stream.codec) continue;
      const { format, preSkipFrames } = stream.codec;
      if (Buffer.compare(format.codecConfig!, track.format.codecConfig!) !== 0) track.format = format;
      const offsetFrames = usToTicks(shiftUs, format.sampleRate) - preSkipFrames;
      const startUs = ticksToUs(stream.startFrame + offsetFrames, format.sampleRate);
      const segment = { format: track.format, startUs, endUs: Infinity };
      this.placements.set(stream, { trackIndex: track.trackIndex, segment, offsetFrames });
    }
  }
}
