import { MediaError } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import { Id } from '../../media/ebml/element-ids.js';
import type { MediaSample } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import type { SubtitleSample } from '../../media/timed-text.js';
import { DamageReport } from '../damage-report.js';
import type { ExtractorContext, MediaExtractor, MediaMetadata, MediaTrack, SyncSeekMode } from '../media-extractor.js';
import { AudioTrackReader } from './audio-track-reader.js';
import { BlockFinder, findLateCluster, INTERLEAVE_NS } from './block-finder.js';
import type { Block } from './block.js';
import { ClusterReader, type ClusterSource } from './cluster-reader.js';
import { readHeader } from './ebml.js';
import { readChapters, readTags } from './matroska-metadata.js';
import { NS_PER_US, nsToUs } from './nanoseconds.js';
import { findAudioResumption, findVideoLanding, type Resumption } from './seek-plan.js';
import { SegmentHead } from './segment-head.js';
import { SubtitleBlocks } from './subtitle-blocks.js';
import { readTrackEntries, type TrackEntry } from './track-entry.js';
import { createTrackReader, type TrackReader } from './track-reader.js';
import { VideoTrackReader } from './video-track-reader.js';

/** How much is held at the start while looking for each track's first blocks. */
const MAX_FIRST_BLOCKS = 4096;
const MAX_FIRST_BYTES = 16 * 1024 * 1024;
const FIRST_VORBIS_BLOCKS = 24;

export async function openMatroska({ reader, warn }: ExtractorContext): Promise<MediaExtractor> {
  const head = await SegmentHead.read(reader);
  if (!head.tracks && head.firstClusterPosition !== undefined && !reader.source.seekable) {
    throw new MediaError('malformed', 'its list of tracks does not come first, as a pipe needs; play it from a file');
  }
  const entries = readTrackEntries(head.tracks);
  const { end } = head.segment;
  const goesOn = reader.source.seekable && end < (reader.source.sizeBytes ?? 0);
  if (goesOn && (await readHeader(reader, end))?.id === Id.EBML) {
    throw new MediaError('unsupported', 'it is several Matroska files joined together');
  }
  const tickNs = head.readTickNs();
  const start = head.firstClusterPosition;
  if (start === undefined) throw new MediaError('malformed', 'it ends before its first sound or picture');
  const source = { reader, tickNs, trackNumbers: new Set(entries.map(({ number }) => number)), start, end };
  const report = new DamageReport(warn);
  const blocks = new ClusterReader(source, start, report);
  const firstBlocks = await readFirstBlocks(blocks, entries);
  const extractor = new MatroskaExtractor(source, head, entries, report, blocks, firstBlocks);
  await extractor.settleDuration();
  return extractor;
}

/** Reads until each track's start is known: from one block of video, two of sound, and more of Vorbis. */
async function readFirstBlocks(reader: ClusterReader, entries: readonly TrackEntry[]): Promise<Block[]> {
  const countFor = ({ format }: MediaTrack): number => {
    if (format.kind === 'audio') return format.mime === Mime.VORBIS ? FIRST_VORBIS_BLOCKS : 2;
    return Number(format.kind === 'video');
  };
  const wanted = new Map(entries.map(({ number, track }) => [number, countFor(track)]));
  const blocks: Block[] = [];
  let sizeBytes = 0;
  while (
    [...wanted.values()].some((count) => count > 0) &&
    blocks.length < MAX_FIRST_BLOCKS &&
    sizeBytes < MAX_FIRST_BYTES
  ) {
    const block = await reader.next();
    if (!block) break;
    blocks.push(block);
    sizeBytes += block.payload.length;
    wanted.set(block.trackNumber, wanted.get(block.trackNumber)! - 1);
    if (block.timeNs - blocks[0]!.timeNs > INTERLEAVE_NS) break;
  }
  return blocks;
}

class MatroskaExtractor implements MediaExtractor {
  readonly container: string;
  readonly tracks: readonly MediaTrack[];
  private readonly metadata: MediaMetadata;
  readonly startUs: number;
  readonly seekable: boolean;
  durationUs: number | undefined;
  private readonly finder: BlockFinder;
  /** By track index. */
  private readonly readers: readonly (TrackReader | undefined)[];
  /** By track number, with the position before which the track's blocks are passed over. */
  private selected = new Map<number, { readonly reader: TrackReader; position: number }>();
  /** The rest of the current block. */
  private laced: MediaSample[] = [];
  private readonly subtitles: SubtitleBlocks;
  /** The cluster at which the latest seek resumed, and the subtitle tracks that have been searched before it. */
  private resumed: { readonly position: number; readonly searched: Set<number> } | undefined;

  constructor(
    private readonly source: ClusterSource,
    private readonly head: SegmentHead,
    private readonly entries: readonly TrackEntry[],
    private readonly report: DamageReport,
    private blocks: ClusterReader,
    private firstBlocks: Block[],
  ) {
    this.container = head.docType;
    this.tracks = entries.map(({ track }) => track);
    this.metadata = {
      tags: readTags(head.info, head.tags),
      chapters: readChapters(head.chapters),
      coverArt: head.coverArt,
    };
    this.seekable = source.reader.source.seekable;
    this.finder = new BlockFinder(source, head);
    this.subtitles = new SubtitleBlocks(
      entries.flatMap((entry) => (entry.track.textFormat ? { ...entry, codecName: entry.track.format.codecName } : [])),
    );
    this.readers = entries.map((entry, index) => createTrackReader(entry, index, firstBlocks, source.tickNs));
    const starts = this.readers.flatMap((reader) => reader?.startUs ?? []);
    this.startUs = starts.length > 0 ? Math.min(...starts) : 0;
  }

  /** Muxers disagree on whether Duration counts from 0 or from the first block, so a late start has the end looked up. */
  async settleDuration(): Promise<void> {
    const statedUs = nsToUs((this.head.info.float(Id.DURATION) ?? 0) * this.source.tickNs);
    const isStated = statedUs > 0 && Number.isSafeInteger(statedUs);
    if (isStated) this.durationUs = statedUs > this.startUs ? statedUs - this.startUs : statedUs;
    const { sizeBytes } = this.source.reader.source;
    if ((isStated && this.startUs < US_PER_SECOND) || !this.seekable || sizeBytes === undefined) return;
    const blocks = new ClusterReader(this.source, await findLateCluster(this.source, sizeBytes));
    const readers = new Map(this.readers.map((reader) => [reader?.entry.number, reader]));
    let endUs = this.startUs;
    for (let block; (block = await blocks.next());)
      endUs = Math.max(endUs, readers.get(block.trackNumber)?.endUs(block) ?? endUs);
    for (const reader of this.readers) if (reader instanceof AudioTrackReader) reader.restart();
    if (endUs > this.startUs) this.durationUs = endUs - this.startUs;
  }

  readMetadata(): Promise<MediaMetadata> {
    return Promise.resolve(this.metadata);
  }

  selectTracks(trackIndexes: readonly number[]): void {
    const readers = trackIndexes.flatMap((index) => this.readers[index] ?? []);
    this.selected = new Map(
      readers.map((reader) => [reader.entry.number, this.selected.get(reader.entry.number) ?? { reader, position: 0 }]),
    );
  }

  async read(): Promise<MediaSample | undefined> {
    while (this.laced.length === 0) {
      const block = this.selected.size > 0 ? (this.firstBlocks.shift() ?? (await this.blocks.next())) : undefined;
      if (!block) return undefined;
      this.subtitles.add(block);
      const track = this.selected.get(block.trackNumber);
      if (!track || block.position < track.position) continue;
      this.laced = track.reader.samples(block);
      if (this.laced.length === 0) this.report.damaged();
    }
    return this.laced.shift();
  }

  async readSubtitles(trackIndex: number, fromUs: number, toUs: number): Promise<SubtitleSample[]> {
    const { resumed, subtitles } = this;
    const { number } = this.entries[trackIndex]!;
    if (resumed && !resumed.searched.has(number)) {
      await this.finder.lookBack(number, fromUs * NS_PER_US, resumed.position, (block) => subtitles.add(block));
      resumed.searched.add(number);
    }
    return subtitles.between(number, fromUs, toUs);
  }

  async seekTo(timeUs: number, mode: SyncSeekMode): Promise<number> {
    const tracks = [...this.selected.values()];
    const hasSound = tracks.some(({ reader }) => reader instanceof AudioTrackReader);
    const { start } = this.source;
    let landedUs: number | undefined;
    let from = Infinity;
    const resume = (track: { position: number }, at: Resumption): void => {
      track.position = at.position;
      from = Math.min(from, at.clusterPosition);
    };
    for (const track of tracks) {
      if (!(track.reader instanceof VideoTrackReader)) continue;
      const landing = await findVideoLanding(this.finder, track.reader, landedUs ?? timeUs, mode);
      resume(track, landing?.sync ?? { clusterPosition: start, position: start });
      if (landing && !(landing.isOutside && hasSound)) landedUs ??= track.reader.timeUs(landing.sync);
    }
    for (const track of tracks) {
      if (!(track.reader instanceof AudioTrackReader)) continue;
      const resumption = await findAudioResumption(this.finder, track.reader, landedUs ?? timeUs);
      track.reader.restart(resumption.history);
      resume(track, resumption);
    }
    this.blocks = new ClusterReader(this.source, from, this.report);
    this.resumed = { position: from, searched: new Set() };
    this.firstBlocks = [];
    this.laced = [];
    return landedUs ?? timeUs;
  }
}
