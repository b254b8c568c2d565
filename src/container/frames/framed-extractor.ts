import { MediaError } from '../../foundation/errors.js';
import type { MediaSample } from '../../media/media-sample.js';
import { DamageReport } from '../damage-report.js';
import {
  AUDIO_PREROLL_US,
  type ExtractorContext,
  type MediaExtractor,
  type MediaMetadata,
  type MediaTrack,
} from '../media-extractor.js';
import type { FrameSyntax, StreamSummary } from './frame-syntax.js';
import { PacketScanner } from './packet-scanner.js';
import { buildsOn, PacketTrail } from './packet-trail.js';
import { StreamMap } from './stream-map.js';
import { startUsOf, StreamWalker, type Cursor } from './stream-walker.js';

/** Over a network, a seek that would have to count further than this jumps instead. */
const MAX_REMOTE_COUNT_BYTES = 1024 * 1024;
/** A jump lands this much early, to fill the bit reservoir. */
const JUMP_LEAD_BYTES = 8 * 1024;
/** The filters of an MP3 decoder hold sound of so many earlier packets. */
const OVERLAPPING_PACKETS = 2;

export interface FramedStream {
  readonly container: string;
  readonly syntax: FrameSyntax;
  /** The first packet is here, or is looked for from here on. */
  readonly start: number;
  /** Where the sound is known to end. */
  readonly end?: number;
  /** From a tag. The stream's own summary overrides it. */
  readonly summary?: StreamSummary;
  readonly readMetadata?: () => Promise<MediaMetadata>;
}

/** Opens sound that is a plain run of packets, with no index and no times. */
export async function openFramedStream(context: ExtractorContext, stream: FramedStream): Promise<MediaExtractor> {
  const { reader } = context;
  const { syntax, start } = stream;
  const scanner = new PacketScanner(reader, syntax, stream.end);
  const run = await scanner.runAt(start, 2);
  const first = run && run.stop !== 'junk' ? run.first : await scanner.find(start, Infinity);
  const walker = first && (await StreamWalker.open(scanner, first, stream.summary));
  if (!walker) throw new MediaError('malformed', `it has no whole ${syntax.name} frame`);
  const isRemote = reader.source.location?.kind === 'url';
  return new FramedExtractor(context, stream, walker, await StreamMap.survey(walker, isRemote), isRemote);
}

class FramedExtractor implements MediaExtractor {
  readonly container: string;
  readonly tracks: readonly MediaTrack[];
  readonly startUs = 0;
  readonly seekable: boolean;
  readonly readMetadata: MediaExtractor['readMetadata'];
  private readonly report: DamageReport;
  private isSelected = false;
  /** The last packet that has become due. Undefined at the end. */
  private cursor: Cursor | undefined;
  private due: (Cursor & { readonly isBlank?: boolean })[] = [];
  private trail!: PacketTrail;

  constructor(
    { reader, warn }: ExtractorContext,
    stream: FramedStream,
    private readonly walker: StreamWalker,
    private readonly map: StreamMap | undefined,
    private readonly isRemote: boolean,
  ) {
    this.container = stream.container;
    this.readMetadata = stream.readMetadata;
    this.tracks = [{ format: walker.first.part.format, isDefault: true }];
    this.seekable = reader.source.seekable;
    this.report = new DamageReport(warn);
    this.moveTo(walker.first);
  }

  /** An estimate gives way to the count as soon as that is complete, or has passed it. */
  get durationUs(): number | undefined {
    const { walker, map } = this;
    return walker.endUs ?? (map && Math.max(map.endUs, startUsOf(walker.furthest)));
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.isSelected = trackIndexes.includes(0);
  }

  async read(): Promise<MediaSample | undefined> {
    if (!this.isSelected) return undefined;
    if (this.due.length === 0 && this.cursor) {
      const { walker, cursor } = this;
      this.advance(cursor, walker.peekNext(cursor) ?? (await walker.next(cursor, this.report)));
    }
    const due = this.due.shift();
    if (!due) return undefined;
    const { reader, syntax } = this.walker.scanner;
    const { position, header } = due;
    const stored = reader.peek(position, header.sizeBytes) ?? (await reader.read(position, header.sizeBytes));
    const data = due.isBlank ? Buffer.concat([stored.subarray(0, syntax.headerBytes)], stored.length) : stored;
    return { kind: 'sample', trackIndex: 0, segment: due.part.segment, data, timeUs: startUsOf(due), isSync: true };
  }

  async seekTo(timeUs: number): Promise<number> {
    const fromUs = timeUs - AUDIO_PREROLL_US;
    const early = (await this.jumpBefore(fromUs)) ?? (await this.walker.checkpointBefore(fromUs));
    this.moveTo(early);
    await this.walker.walk(early, (cursor) => {
      const isPast = startUsOf(cursor) > fromUs;
      if (!isPast) this.trail.add(cursor);
      return isPast;
    });
    this.moveTo(this.trail.tail(1)[0]!);
    return timeUs;
  }

  private moveTo(cursor: Cursor): void {
    this.cursor = cursor;
    this.due = [cursor];
    this.trail = new PacketTrail(this.walker.scanner.syntax.reachBytes ?? 0);
    this.trail.add(cursor);
  }

  private advance(previous: Cursor, cursor: Cursor | undefined): void {
    this.cursor = cursor;
    if (!cursor) return;
    if (cursor.part !== previous.part && buildsOn(cursor, previous)) {
      // The new segment's decoder gets what it builds on as pre-roll, after a silent packet that sets its format.
      const leadIn = [{ ...cursor, isBlank: true }, ...this.trail.tail(OVERLAPPING_PACKETS)];
      const { part, header } = cursor;
      this.due = leadIn.map((packet, index) => ({ ...packet, part, frame: (index - leadIn.length) * header.frames }));
    }
    this.due.push(cursor);
    this.trail.add(cursor);
  }

  /** Undefined where counting is affordable, or the only way. */
  private async jumpBefore(timeUs: number): Promise<Cursor | undefined> {
    const { map, walker } = this;
    if (!this.isRemote || !map || timeUs <= startUsOf(walker.furthest)) return undefined;
    const offsetBytes = map.offsetAt(timeUs) - JUMP_LEAD_BYTES;
    const uncountedBytes = walker.first.position + offsetBytes - walker.furthest.position;
    return uncountedBytes > MAX_REMOTE_COUNT_BYTES ? map.cursorAt(offsetBytes) : undefined;
  }
}
