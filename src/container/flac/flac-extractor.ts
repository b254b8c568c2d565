import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import {
  FLAC_MAX_FRAME_HEADER_BYTES,
  parseFlacFrameHeader,
  parseFlacStreamInfo,
} from '../../media/codec-config/flac.js';
import type { MediaSample } from '../../media/media-sample.js';
import { DamageReport } from '../damage-report.js';
import { readLeadingTags } from '../id3/id3v2.js';
import { mergeMetadata } from '../id3/tag-set.js';
import {
  AUDIO_PREROLL_US,
  type ExtractorContext,
  type MediaExtractor,
  type MediaMetadata,
  type MediaTrack,
} from '../media-extractor.js';
import { FlacRun } from './flac-run.js';
import { FrameReader, type FlacFrame } from './frame-reader.js';
import { readMetadataBlocks, type FlacBlocks } from './metadata-blocks.js';

/** Below this, reading on is quicker than bisecting. */
const SCAN_BYTES = 64 * 1024;

interface Cursor {
  readonly frame: FlacFrame;
  readonly run: FlacRun;
}

export async function openFlac({ reader, warn }: ExtractorContext): Promise<MediaExtractor> {
  const id3 = await readLeadingTags(reader);
  const blocks = await readMetadataBlocks(reader, id3.end);
  const streamInfo = blocks.streamInfo && parseFlacStreamInfo(blocks.streamInfo);
  const frames = new FrameReader(reader, streamInfo);
  const frame = (await frames.frameAt(blocks.end)) ?? (await frames.findFrame(blocks.end));
  if (!frame) throw new MediaError('malformed', 'it has no whole FLAC frame');
  const run = FlacRun.atStart(blocks, frame, await frames.frameAt(frame.end));
  const report = new DamageReport(warn);
  if (streamInfo && frame.position > blocks.end && frame.header.number > 0) report.damaged();
  // A stream that was cut from a longer one may still state the length of that.
  const totalFrames = frame.header.number === 0 ? streamInfo?.totalFrames : undefined;
  const statedEndUs = totalFrames && ticksToUs(totalFrames, frame.layout.sampleRate);
  const extractor = new FlacExtractor(reader, frames, report, blocks, { frame, run }, statedEndUs, id3.tagSet);
  if (statedEndUs === undefined) await extractor.measureDuration();
  return extractor;
}

class FlacExtractor implements MediaExtractor {
  readonly container = 'flac';
  readonly tracks: readonly MediaTrack[];
  private readonly metadata: MediaMetadata;
  readonly startUs: number;
  readonly seekable: boolean;
  durationUs: number | undefined;
  private isSelected = false;
  private cursor: Cursor | undefined;
  private hasGivenCursor = false;
  private ending: { readonly last: FlacFrame | undefined } | undefined;

  constructor(
    private readonly reader: SourceReader,
    private readonly frames: FrameReader,
    private readonly report: DamageReport,
    private readonly blocks: FlacBlocks,
    private readonly start: Cursor,
    private readonly statedEndUs: number | undefined,
    id3: MediaMetadata,
  ) {
    this.cursor = start;
    this.startUs = start.run.startUs(start.frame);
    this.durationUs = statedEndUs;
    this.seekable = reader.source.seekable;
    this.tracks = [{ format: start.run.segment.format, isDefault: true }];
    const { tags, chapters, coverArt } = blocks.metadata;
    const cueTracks = blocks.trackStartFrames.map((frame, index) => ({
      startUs: ticksToUs(frame, start.frame.layout.sampleRate),
      title: `Track ${index + 1}`,
    }));
    this.metadata = mergeMetadata({ tags, chapters: chapters.length > 0 ? chapters : cueTracks, coverArt }, id3);
  }

  /** Takes the duration from the last frame, if that is in the first run. */
  async measureDuration(): Promise<void> {
    const last = await this.findLastFrame();
    if (last) this.durationUs = this.start.run.endUs(last) - this.startUs;
  }

  readMetadata(): Promise<MediaMetadata> {
    return Promise.resolve(this.metadata);
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.isSelected = trackIndexes.includes(0);
  }

  async read(): Promise<MediaSample | undefined> {
    if (!this.isSelected) return undefined;
    if (this.cursor && this.hasGivenCursor) this.cursor = await this.advance(this.cursor);
    if (!this.cursor) return undefined;
    this.hasGivenCursor = true;
    const { frame, run } = this.cursor;
    const timeUs = run.startUs(frame);
    if (!Number.isSafeInteger(timeUs)) throw new MediaError('limit', 'its times are out of range');
    return { kind: 'sample', trackIndex: 0, segment: run.segment, data: frame.data, timeUs, isSync: true };
  }

  async seekTo(timeUs: number): Promise<number> {
    const fromUs = timeUs - AUDIO_PREROLL_US;
    let cursor = { run: this.start.run, frame: await this.bisect(fromUs) };
    while (cursor.run.endUs(cursor.frame) <= fromUs) {
      const next = await this.advance(cursor);
      if (!next || next.run.startUs(next.frame) > fromUs) break;
      cursor = next;
    }
    this.cursor = cursor;
    this.hasGivenCursor = false;
    return timeUs;
  }

  private async advance({ frame: previous, run }: Cursor): Promise<Cursor | undefined> {
    const { frames } = this;
    const frame = (await frames.frameAt(previous.end)) ?? (await this.resync(previous, run));
    if (!frame) return undefined;
    if (run.holds(frame, previous)) {
      const gapFrames = run.gapFrames(previous, frame);
      const skippedBytes = frame.position > previous.end;
      if (gapFrames > 0 && skippedBytes) this.report.damaged();
      if (gapFrames === 0 || (gapFrames > 0 && skippedBytes)) return { frame, run };
    }
    return { frame, run: run.followedBy(previous, frame, await frames.frameAt(frame.end)) };
  }

  /** What follows a frame is damage, a frame that is cut short, or tags. */
  private async resync(previous: FlacFrame, run: FlacRun): Promise<FlacFrame | undefined> {
    const frameBegins =
      parseFlacFrameHeader(await this.reader.read(previous.end, FLAC_MAX_FRAME_HEADER_BYTES)) !== undefined;
    const frame = await this.frames.findFrame(previous.end);
    const endsEarly = run === this.start.run && run.endUs(previous) < (this.statedEndUs ?? 0);
    if (!frame && (frameBegins || endsEarly)) this.report.truncated();
    return frame;
  }

  /** A frame shortly before a time. Where the numbers prove not to rise throughout, the first frame. */
  private async bisect(timeUs: number): Promise<FlacFrame> {
    const { frame: first, run } = this.start;
    let high = timeUs > this.startUs ? await this.findLastFrame() : undefined;
    if (!high) return first;
    let low = first;
    let highPosition = high.position;
    const hints = this.seekTablePositions(timeUs);
    while (highPosition - low.end > SCAN_BYTES) {
      const probe = hints.shift() ?? Math.floor((low.end + highPosition) / 2);
      if (probe < low.end || probe >= highPosition) continue;
      const frame = await this.frames.findFrame(probe, highPosition);
      if (frame && !(run.holds(frame, low) && run.holds(high, frame))) return first;
      if (frame && run.startUs(frame) <= timeUs) low = frame;
      else [high, highPosition] = [frame ?? high, probe];
    }
    return low;
  }

  /** The points on either side of a time. They are only where bisection looks first, so a wrong table does no harm. */
  private seekTablePositions(timeUs: number): number[] {
    const { seekPoints, end } = this.blocks;
    const target = usToTicks(timeUs, this.start.frame.layout.sampleRate);
    const index = seekPoints.findLastIndex(({ frame }) => frame <= target);
    return seekPoints.slice(Math.max(0, index), index + 2).map(({ offsetBytes }) => end + offsetBytes);
  }

  /** Undefined where the end cannot be reached, or lies in another run. */
  private async findLastFrame(): Promise<FlacFrame | undefined> {
    const { frame: first, run } = this.start;
    const { sizeBytes } = this.reader.source;
    if (!this.seekable || sizeBytes === undefined) return undefined;
    const { last } = (this.ending ??= { last: await this.frames.findLastFrame(first.position, sizeBytes) });
    return last && (last.position === first.position || run.holds(last, first)) ? last : undefined;
  }
}
