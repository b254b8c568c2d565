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
import { StreamMap } from './stream-map.js';
import { startUsOf, StreamWalker, type Cursor } from './stream-walker.js';

/** Over a network, a seek that would have to count further than this jumps instead. */
const MAX_REMOTE_COUNT_BYTES = 1024 * 1024;
/** A jump lands this much early, to fill the bit reservoir. */
const JUMP_LEAD_BYTES = 8 * 1024;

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
  private cursor: Cursor | undefined;
  private hasGivenCursor = false;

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
    this.cursor = walker.first;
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
    if (this.cursor && this.hasGivenCursor) this.cursor = await this.walker.next(this.cursor, this.report);
    if (!this.cursor) return undefined;
    const { position, header, part } = this.cursor;
    const data = await this.walker.scanner.reader.read(position, header.sizeBytes);
    this.hasGivenCursor = true;
    return { kind: 'sample', trackIndex: 0, segment: part.segment, data, timeUs: startUsOf(this.cursor), isSync: true };
  }

  async seekTo(timeUs: number): Promise<number> {
    const fromUs = timeUs - AUDIO_PREROLL_US;
    const early = (await this.jumpBefore(fromUs)) ?? (await this.walker.checkpointBefore(fromUs));
    const way = [early];
    await this.walker.walk(early, (cursor) => {
      if (startUsOf(cursor) > fromUs) return true;
      way.push(cursor);
      return false;
    });
    // The data of the packet at `fromUs` may start in those before it.
    let cursor = way.pop()!;
    for (let neededBytes = this.walker.scanner.syntax.reachBytes ?? 0; neededBytes > 0;) {
      const previous = way.pop();
      if (previous?.part !== cursor.part || previous.header.reservoirBytes === undefined) break;
      neededBytes -= previous.header.reservoirBytes;
      cursor = previous;
    }
    this.cursor = cursor;
    this.hasGivenCursor = false;
    return timeUs;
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
