import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { element } from '../../media/ebml/element-builder.js';
import { Id } from '../../media/ebml/element-ids.js';
import { DamageReport } from '../damage-report.js';
import type { RecordingFile } from '../recording-file.js';
import { NOTHING_TO_KEEP, type RepairPlan } from '../repair-plan.js';
import type { Block } from './block.js';
import { ClusterReader } from './cluster-reader.js';
import { readHeader } from './ebml.js';
import { NS_PER_US } from './nanoseconds.js';
import { SegmentBuilder, type ClusterBlock } from './segment-builder.js';
import { SegmentHead } from './segment-head.js';
import { readTrackEntries, type TrackEntry } from './track-entry.js';
import { createTrackReader, type TrackReader } from './track-reader.js';
import { VideoTrackReader } from './video-track-reader.js';

const COPIED_IDS: readonly number[] = [Id.TRACKS, Id.CHAPTERS, Id.TAGS, Id.ATTACHMENTS];
const REPLACED_INFO_IDS: readonly number[] = [Id.TIMESTAMP_SCALE, Id.DURATION, Id.VOID, Id.CRC_32];
const MAX_INFO_FIELDS = 64;
/** A larger cluster is split, so that it need not be held in memory. */
const MAX_CLUSTER_BYTES = 16 * 1024 * 1024;

/** The copy has the original's header elements and whole blocks, byte for byte, in clusters of known size. */
export async function planMatroskaRepair(reader: SourceReader, sizeBytes: number): Promise<RepairPlan | undefined> {
  const head = await SegmentHead.read(reader);
  const start = head.firstClusterPosition;
  if (start === undefined) throw new MediaError('malformed', NOTHING_TO_KEEP);
  const entries = readTrackEntries(head.tracks);
  const { end } = head.segment;
  if (end <= sizeBytes && head.info.float(Id.DURATION) && head.cuesPosition !== undefined) return undefined;

  return async (file) => {
    const tickNs = head.readTickNs();
    const segment = await copyHead(reader, sizeBytes, head, tickNs, file);
    let hasLoss = false;
    const report = new DamageReport(() => (hasLoss = true));
    const trackNumbers = new Set(entries.map(({ number }) => number));
    const blocks = new ClusterReader({ reader, tickNs, trackNumbers, start, end }, start, report);
    const tallies = new Map(entries.map((entry) => [entry.number, new TrackTally(entry, tickNs)]));
    for (let block = await blocks.next(); block;) {
      const first = block;
      const cluster: ClusterBlock[] = [];
      for (; block && sharesCluster(first, block); block = await blocks.next()) {
        const { position, trackNumber, timeNs } = block;
        const parts = [await reader.read(position, (await readHeader(reader, position))!.end - position)];
        const kind = tallies.get(trackNumber)!.count(block);
        cluster.push({ parts, trackNumber, ticks: Math.round(timeNs / tickNs), kind });
      }
      await segment.writeCluster(first.clusterTicks, cluster);
    }
    const kept = [...tallies.values()].filter(({ packetCount }) => packetCount > 0);
    if (kept.length === 0) throw new MediaError('malformed', NOTHING_TO_KEEP);
    const durationUs = Math.max(...kept.map(({ endUs }) => endUs));
    await segment.finish(durationUs * NS_PER_US);
    return { durationUs, tracks: kept, hasLoss };
  };
}

function sharesCluster(first: Block, block: Block): boolean {
  const isSame = block.clusterPosition === first.clusterPosition && block.clusterTicks === first.clusterTicks;
  return isSame && block.position - first.position < MAX_CLUSTER_BYTES;
}

async function copyHead(
  reader: SourceReader,
  sizeBytes: number,
  head: SegmentHead,
  tickNs: number,
  file: RecordingFile,
): Promise<SegmentBuilder> {
  const copied = head.elements.filter(({ id, end }) => COPIED_IDS.includes(id) && end <= sizeBytes);
  const fields = head.info.children(undefined, MAX_INFO_FIELDS).filter(({ id }) => !REPLACED_INFO_IDS.includes(id));
  const info = fields.flatMap(({ id, body }) => element(id, body));
  const segment = new SegmentBuilder(file, { docType: head.docType, tickNs, info, elementCount: copied.length });
  await segment.writeHeader();
  for (const { id, position, end } of copied) {
    segment.announce(id);
    await file.appendFrom(reader, position, end);
  }
  return segment;
}

/** How much of a track has been seen. */
class TrackTally {
  readonly kind: string;
  packetCount = 0;
  endUs = 0;
  private readonly reader: TrackReader | undefined;

  constructor(entry: TrackEntry, tickNs: number) {
    this.kind = entry.track.format.kind;
    this.reader = createTrackReader(entry, 0, [], tickNs);
  }

  count(block: Block): ClusterBlock['kind'] {
    const { reader } = this;
    // A laced block starts with its count, less one.
    this.packetCount += 1 + (block.lacing && (block.payload[0] ?? 0));
    this.endUs = Math.max(this.endUs, reader?.endUs(block) ?? 0);
    if (reader instanceof VideoTrackReader) return reader.isSync(block) ? 'keyFrame' : 'otherFrame';
    return reader ? 'sound' : 'other';
  }
}
