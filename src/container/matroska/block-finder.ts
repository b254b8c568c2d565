import { Id } from '../../media/ebml/element-ids.js';
import { SUBTITLE_LOOK_BACK_US } from '../media-extractor.js';
import { bisect } from '../search.js';
import type { Block, Cluster } from './block.js';
import { ClusterReader, findCluster, type ClusterSource } from './cluster-reader.js';
import { loadElement, MAX_ELEMENT_BYTES, readHeader } from './ebml.js';
import { NS_PER_SECOND, NS_PER_US } from './nanoseconds.js';
import type { SegmentHead } from './segment-head.js';

const MAX_CUES = 500_000;
const MAX_CUE_TRACKS = 16;
const MAX_LOOK_BACK_CLUSTERS = 32;
/** Below either, reading on is quicker than bisecting. */
const SCAN_BYTES = 256 * 1024;
const SCAN_NS = 10 * NS_PER_SECOND;
/** How far one track may be stored ahead of another. */
export const INTERLEAVE_NS = 5 * NS_PER_SECOND;

interface Cue {
  readonly timeNs: number;
  readonly trackNumber: number | undefined;
  readonly position: number;
  /** 0 where it is not stated. */
  readonly durationNs: number;
}

/** What lies around a time in one track. */
export interface Surroundings {
  /** The last block that passes the test, at or before the time. */
  readonly before: Block | undefined;
  /** The block with the latest time up to the time, whether it passes or not. */
  readonly latest: Block | undefined;
  /** The track is known to have a block after the time. */
  readonly goesOn: boolean;
  /** The cluster at which the search stopped going back. */
  readonly searchedFrom: number;
}

/** Finds blocks by time. Cues only say where to look first, so they may be sparse, wrong or missing. */
export class BlockFinder {
  private cues: Cue[] | undefined;

  constructor(
    private readonly source: ClusterSource,
    private readonly head: SegmentHead,
  ) {}

  /** Searches back from a time in growing steps, but no further than `reachNs`. */
  async around(
    trackNumber: number,
    timeNs: number,
    test: (block: Block) => boolean,
    reachNs = Infinity,
  ): Promise<Surroundings> {
    const cues = (this.cues ??= await this.readCues());
    let goesOn = cues.some((cue) => cue.trackNumber === trackNumber && cue.timeNs > timeNs);
    let before: Block | undefined;
    let latest: Block | undefined;
    let searchedFrom = Infinity;
    for (let backNs = 0; ; backNs = Math.max(NS_PER_SECOND, backNs * 2)) {
      const from = await this.clusterBefore(cues, timeNs - backNs);
      const blocks = new ClusterReader(this.source, from < searchedFrom ? from : Infinity);
      for (let block; (block = await blocks.next()) && block.position < searchedFrom;) {
        const isPast = block.trackNumber === trackNumber && block.timeNs > timeNs;
        goesOn ||= isPast;
        if (isPast || block.timeNs > timeNs + INTERLEAVE_NS) break;
        if (block.trackNumber !== trackNumber) continue;
        if (!latest || block.timeNs > latest.timeNs) latest = block;
        if (test(block)) before = block;
      }
      searchedFrom = Math.min(from, searchedFrom);
      if (before || searchedFrom <= this.source.start || backNs >= reachNs)
        return { before, latest, goesOn, searchedFrom };
    }
  }

  /** The first block of a track at or after a time that passes a test, reading on from a cluster. */
  async after(
    trackNumber: number,
    timeNs: number,
    test: (block: Block) => boolean,
    from: number,
  ): Promise<Block | undefined> {
    const blocks = new ClusterReader(this.source, from);
    for (let block; (block = await blocks.next());) {
      if (block.trackNumber === trackNumber && block.timeNs >= timeNs && test(block)) return block;
    }
    return undefined;
  }

  /** Visits, among others, the subtitle blocks that show at a time and lie before the cluster where reading resumed. */
  async lookBack(trackNumber: number, timeNs: number, resumedAt: number, visit: (block: Block) => void): Promise<void> {
    const cues = (this.cues ??= await this.readCues());
    const walk = async (from: number, lastCluster: number): Promise<void> => {
      const blocks = new ClusterReader(this.source, from);
      for (let block; (block = await blocks.next()) && block.clusterPosition <= lastCluster;) {
        if (block.timeNs > timeNs + INTERLEAVE_NS) return;
        visit(block);
      }
    };
    const indexed = cues.filter((cue) => cue.trackNumber === trackNumber && cue.durationNs > 0);
    if (indexed.length === 0) {
      return walk(await this.clusterBefore(cues, timeNs - SUBTITLE_LOOK_BACK_US * NS_PER_US), resumedAt - 1);
    }
    const showing = indexed.filter((cue) => cue.position < resumedAt && cue.timeNs + cue.durationNs > timeNs);
    const clusters = [...new Set(showing.map(({ position }) => position))];
    for (const position of clusters.slice(-MAX_LOOK_BACK_CLUSTERS)) await walk(position, position);
  }

  /** The position of a cluster that starts at, or not long before, a time. */
  private async clusterBefore(cues: readonly Cue[], timeNs: number): Promise<number> {
    const { reader, tickNs, start, end } = this.source;
    if (timeNs < 0) return start;
    const probe = async (from: number, to: number): Promise<Cluster | undefined> => {
      const cluster = await findCluster(reader, from, to);
      return cluster && cluster.timestamp * tickNs <= timeNs ? cluster : undefined;
    };
    const cue = cues.findLast((each) => each.timeNs <= timeNs);
    const cued = cue && cue.position >= start ? await probe(cue.position, cue.position + 1) : undefined;
    if (cued && timeNs - cued.timestamp * tickNs <= SCAN_NS) return cued.position;
    const from = cued?.position ?? start;
    const to = Math.min(end, reader.source.sizeBytes ?? Infinity);
    const found = await bisect({ from, to, withinBytes: SCAN_BYTES, probe, positionAfter: ({ position }) => position });
    return found?.position ?? from;
  }

  private async readCues(): Promise<Cue[]> {
    const { reader, tickNs } = this.source;
    const { cuesPosition, segment } = this.head;
    const header = cuesPosition === undefined ? undefined : await readHeader(reader, cuesPosition);
    if (header?.id !== Id.CUES || header.end - header.bodyPosition > MAX_ELEMENT_BYTES) return [];
    const cues: Cue[] = [];
    for (const point of (await loadElement(reader, header, 'its index')).children(Id.CUE_POINT, MAX_CUES)) {
      const timeNs = (point.uint(Id.CUE_TIME) ?? 0) * tickNs;
      for (const positions of point.children(Id.CUE_TRACK_POSITIONS, MAX_CUE_TRACKS)) {
        const offset = positions.uint(Id.CUE_CLUSTER_POSITION);
        if (offset === undefined || cues.length === MAX_CUES) continue;
        const trackNumber = positions.uint(Id.CUE_TRACK);
        const durationNs = (positions.uint(Id.CUE_DURATION) ?? 0) * tickNs;
        cues.push({ timeNs, trackNumber, position: segment.bodyPosition + offset, durationNs });
      }
    }
    return cues;
  }
}

/** The position of a cluster near the end of the file. */
export async function findLateCluster({ reader, start, end }: ClusterSource, sizeBytes: number): Promise<number> {
  for (let to = Math.min(end, sizeBytes), span = SCAN_BYTES; to - span > start; to -= span, span *= 2) {
    const cluster = await findCluster(reader, to - span, to);
    if (cluster) return cluster.position;
  }
  return start;
}
