import { totalBytes, u16, type ByteParts } from '../../foundation/byte-parts.js';
import { US_PER_MS, usToTicks } from '../../foundation/time.js';
import { element, intElement, textElement, unsigned, vint, voidElement } from '../../media/ebml/element-builder.js';
import { Id } from '../../media/ebml/element-ids.js';
import type { MediaFormat } from '../../media/media-format.js';
import { BatchingWriter, type BatchLayout, type StoredSample, type TrackBatch } from '../batching-writer.js';
import type { MediaWriter } from '../media-writer.js';
import type { RecordingFile } from '../recording-file.js';
import { TrackSlots } from '../track-slots.js';
import { IS_KEYFRAME } from './block.js';
import { NS_PER_SECOND, NS_PER_US } from './nanoseconds.js';
import { CLUSTER_OVERHEAD_BYTES, SegmentBuilder, type ClusterBlock } from './segment-builder.js';
import { buildTrackEntry, codecIdOf } from './track-entry-builder.js';

const TICK_NS = US_PER_MS * NS_PER_US;
/** A block's time is 16 bits, counted from its cluster's. */
const MAX_BLOCK_TICKS = 32_767;
const TRACKS_SIZE_BYTES = 8;
/** The most that a block adds to its data, and that padding adds to the last of a track. */
const BlockBytes = { HEADER: 10, PADDING: 16 } as const;
const MATROSKA_EPOCH_MS = Date.UTC(2001, 0, 1);

interface TrackState {
  /** Blocks are stored this much later than they are presented. */
  readonly delayNs: number;
  readonly isSound: boolean;
  /** Of those in the file, the one that is presented last. */
  latest?: StoredSample;
}

interface TimedBlock {
  readonly track: TrackState;
  readonly trackNumber: number;
  readonly sample: StoredSample;
  readonly ticks: number;
}

export async function createWebmWriter(
  file: RecordingFile,
  formats: readonly MediaFormat[],
  extension: string,
): Promise<MediaWriter> {
  formats.forEach(codecIdOf);
  const layout = new WebmWriter(file, formats, extension === '.webm' ? 'webm' : 'matroska');
  await layout.writeHeader();
  return new BatchingWriter(file, formats, layout);
}

/** WebM and Matroska: each batch is a cluster of known size. */
class WebmWriter implements BatchLayout {
  private readonly segment: SegmentBuilder;
  private readonly slots: TrackSlots;
  /** By track index, once begun. */
  private readonly tracks = new Map<number, TrackState>();
  private clusterTicks = 0;

  constructor(
    private readonly file: RecordingFile,
    private readonly formats: readonly MediaFormat[],
    docType: string,
  ) {
    const info = [
      ...intElement(Id.DATE_UTC, (Date.now() - MATROSKA_EPOCH_MS) * TICK_NS),
      ...textElement(Id.MUXING_APP, 'acodec'),
      ...textElement(Id.WRITING_APP, 'acodec'),
    ];
    this.segment = new SegmentBuilder(file, { docType, tickNs: TICK_NS, info, elementCount: 1 });
    this.slots = new TrackSlots(file, formats, voidElement);
  }

  async writeHeader(): Promise<void> {
    await this.segment.writeHeader();
    this.segment.announce(Id.TRACKS);
    const id = unsigned(Id.TRACKS);
    const slots = this.slots.reserve(this.file.sizeBytes + id.length + TRACKS_SIZE_BYTES);
    await this.file.append([id, vint(totalBytes(slots), TRACKS_SIZE_BYTES), ...slots]);
  }

  overheadBytes(waitingSamples: number): number {
    // Tracks that lie far apart take a cluster each.
    const trackBytes = CLUSTER_OVERHEAD_BYTES + BlockBytes.PADDING;
    return this.segment.indexBytes + this.formats.length * trackBytes + waitingSamples * BlockBytes.HEADER;
  }

  async writeBatch(batch: readonly TrackBatch[], endUs: number): Promise<void> {
    const blocks: TimedBlock[] = [];
    for (const part of batch) {
      const track = this.tracks.get(part.trackIndex) ?? (await this.beginTrack(part));
      for (const sample of part.samples) {
        const ticks = Math.round((sample.timeUs * NS_PER_US + track.delayNs) / TICK_NS);
        blocks.push({ track, trackNumber: part.trackIndex + 1, sample, ticks });
      }
    }
    blocks.sort((one, other) => one.sample.decodeTimeUs - other.sample.decodeTimeUs);
    while (blocks.length > 0) await this.writeCluster(blocks, endUs);
    await this.segment.updateDuration(this.durationUs(endUs) * NS_PER_US);
  }

  durationUs(endUs: number): number {
    const ends = [...this.tracks.values()].map(({ latest, isSound }) =>
      latest ? Math.min(latest.timeUs + latest.durationUs, isSound ? endUs : Infinity) : 0,
    );
    return Math.max(0, ...ends);
  }

  writeIndex(endUs: number): Promise<void> {
    return this.segment.finish(this.durationUs(endUs) * NS_PER_US);
  }

  /** Takes from `blocks` as many as one cluster's times can span. */
  private async writeCluster(blocks: TimedBlock[], endUs: number): Promise<void> {
    const firstTicks = blocks[0]!.ticks;
    const isNear = (one: number, other: number): boolean => Math.abs(one - other) <= MAX_BLOCK_TICKS / 2;
    const far = blocks.findIndex(({ ticks }) => !isNear(ticks, firstTicks));
    const taken = blocks.splice(0, far < 0 ? blocks.length : far);
    const earliest = Math.max(
      0,
      taken.reduce((least, { ticks }) => Math.min(least, ticks), Infinity),
    );
    // Clusters rise in time even where a track lags: its blocks then count back from theirs.
    const start = isNear(this.clusterTicks, firstTicks) ? Math.max(this.clusterTicks, earliest) : earliest;
    await this.segment.writeCluster(
      start,
      taken.map((block) => buildBlock(block, start, endUs)),
    );
    this.clusterTicks = start;
    for (const { track, sample } of taken) if (sample.timeUs >= (track.latest ?? sample).timeUs) track.latest = sample;
  }

  private async beginTrack({ trackIndex, format, config, samples }: TrackBatch): Promise<TrackState> {
    const rate = format.kind === 'audio' ? format.sampleRate : 0;
    const delayNs = rate && Math.round((usToTicks(Math.max(0, -samples[0]!.timeUs), rate) * NS_PER_SECOND) / rate);
    await this.slots.fill(trackIndex, buildTrackEntry(trackIndex + 1, format, config, delayNs));
    const track = { delayNs, isSound: format.kind === 'audio' };
    this.tracks.set(trackIndex, track);
    return track;
  }
}

function buildBlock(
  { track, trackNumber, sample, ticks }: TimedBlock,
  clusterTicks: number,
  endUs: number,
): ClusterBlock {
  const body = (flags: number): ByteParts => [
    Uint8Array.of(...vint(trackNumber), ...u16(ticks - clusterTicks), flags),
    ...sample.parts,
  ];
  const paddingUs = track.isSound ? sample.timeUs + sample.durationUs - endUs : 0;
  // One microsecond is only rounding.
  const parts =
    paddingUs > 1
      ? element(Id.BLOCK_GROUP, element(Id.BLOCK, body(0)), intElement(Id.DISCARD_PADDING, paddingUs * NS_PER_US))
      : element(Id.SIMPLE_BLOCK, body(sample.isSync || track.isSound ? IS_KEYFRAME : 0));
  const frameKind = sample.isSync ? 'keyFrame' : 'otherFrame';
  return { parts, trackNumber, ticks, kind: track.isSound ? 'sound' : frameKind };
}
