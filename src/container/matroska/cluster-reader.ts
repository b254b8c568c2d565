import type { SourceReader } from '../../datasource/source-reader.js';
import { readBigEndian } from '../../foundation/byte-reader.js';
import { Id, TOP_LEVEL_IDS } from '../../media/ebml/element-ids.js';
import { MAX_SAMPLE_BYTES } from '../../media/media-sample.js';
import type { DamageReport } from '../damage-report.js';
import { parseBlock, type Block, type Cluster } from './block.js';
import { findElement, MAX_HEADER_BYTES, parseHeader, readHeader, type ElementHeader } from './ebml.js';

const IGNORED_IDS: readonly number[] = [Id.VOID, Id.CRC_32, Id.POSITION, Id.PREV_SIZE, Id.SILENT_TRACKS];
const KNOWN_IDS = new Set([...TOP_LEVEL_IDS, ...IGNORED_IDS, Id.TIMESTAMP, Id.SIMPLE_BLOCK, Id.BLOCK_GROUP]);
/** An element that is not known is stepped over if it is this small and a known one follows. Otherwise it is damage. */
const MAX_UNKNOWN_BYTES = 64 * 1024;
const MAX_TIMESTAMP_BYTES = 8;
/** How many small elements may come before a cluster's timestamp, for a search to believe in the cluster. */
const MAX_LEADING_ELEMENTS = 4;

/** What is needed to read the clusters of a segment. */
export interface ClusterSource {
  readonly reader: SourceReader;
  readonly tickNs: number;
  readonly trackNumbers: ReadonlySet<number>;
  /** Of the first cluster. */
  readonly start: number;
  /** Of the segment. Infinity if it does not say. */
  readonly end: number;
}

/** The first cluster that starts at `from` or later, and before `to`. */
export async function findCluster(reader: SourceReader, from: number, to: number): Promise<Cluster | undefined> {
  let cluster: Cluster | undefined;
  await findElement(reader, [Id.CLUSTER], from, to, async ({ position, bodyPosition }) => {
    let child = await readHeader(reader, bodyPosition);
    for (let count = 0; child && IGNORED_IDS.includes(child.id) && count < MAX_LEADING_ELEMENTS; count++) {
      child = child.end - child.position > MAX_UNKNOWN_BYTES ? undefined : await readHeader(reader, child.end);
    }
    if (child?.id !== Id.TIMESTAMP || child.end - child.bodyPosition > MAX_TIMESTAMP_BYTES) return false;
    cluster = {
      position,
      timestamp: readBigEndian(await reader.read(child.bodyPosition, child.end - child.bodyPosition)),
    };
    return true;
  });
  return cluster;
}

/** Gives blocks in stored order, from the start of a cluster on. It never needs to know where a cluster ends. */
export class ClusterReader {
  private clusterPosition: number;
  private clusterEnd = Infinity;
  private cluster: Cluster | undefined;

  constructor(
    private readonly source: ClusterSource,
    private position: number,
    private readonly report?: DamageReport,
  ) {
    this.clusterPosition = position;
  }

  async next(): Promise<Block | undefined> {
    const { reader } = this.source;
    while (this.position < Infinity) {
      const { position } = this;
      const start = reader.peek(position, MAX_HEADER_BYTES) ?? (await reader.read(position, MAX_HEADER_BYTES));
      const header = parseHeader(start, 0, position);
      if (position >= this.clusterEnd) this.clusterEnd = Infinity;
      if (header?.id === Id.EBML) {
        this.report?.once('another file is joined to its end; playing only the first');
        this.position = Infinity;
      } else if (position >= this.source.end && header?.id !== Id.CLUSTER && this.clusterEnd === Infinity) {
        this.position = Infinity;
      } else if (!header && start.length < MAX_HEADER_BYTES) {
        this.stop(start.length > 0 || Math.min(this.clusterEnd, this.source.end) < Infinity);
      } else if (header?.id === Id.CLUSTER) {
        [this.clusterPosition, this.clusterEnd, this.cluster] = [position, header.end, undefined];
        this.position = header.bodyPosition;
      } else if (!header || !(await this.isCredible(header))) {
        await this.resync();
      } else if (header.id === Id.TIMESTAMP || header.id === Id.SIMPLE_BLOCK || header.id === Id.BLOCK_GROUP) {
        const block = await this.take(header);
        if (block) return block;
      } else {
        this.position = header.end;
      }
    }
    return undefined;
  }

  private async isCredible({ id, bodyPosition, end }: ElementHeader): Promise<boolean> {
    const sizeBytes = end - bodyPosition;
    if (TOP_LEVEL_IDS.includes(id)) return end < Infinity;
    if (end > this.clusterEnd) return false;
    if (KNOWN_IDS.has(id)) return sizeBytes <= (id === Id.TIMESTAMP ? MAX_TIMESTAMP_BYTES : MAX_SAMPLE_BYTES);
    return sizeBytes <= MAX_UNKNOWN_BYTES && KNOWN_IDS.has((await readHeader(this.source.reader, end))?.id ?? 0);
  }

  private async take(header: ElementHeader): Promise<Block | undefined> {
    const { reader, tickNs, trackNumbers } = this.source;
    const sizeBytes = header.end - header.bodyPosition;
    const body = reader.peek(header.bodyPosition, sizeBytes) ?? (await reader.read(header.bodyPosition, sizeBytes));
    if (header.id === Id.TIMESTAMP) this.cluster = { position: this.clusterPosition, timestamp: readBigEndian(body) };
    const block =
      this.cluster && header.id !== Id.TIMESTAMP ? parseBlock(header, body, this.cluster, tickNs) : undefined;
    if (body.length < sizeBytes && !reader.source.seekable) {
      this.stop(true);
    } else if (body.length < sizeBytes) {
      await this.resync(true);
    } else if (header.id !== Id.TIMESTAMP && !(block && trackNumbers.has(block.trackNumber))) {
      await this.resync();
    } else {
      this.position = header.end;
      return block;
    }
    return undefined;
  }

  /** Goes on at the next cluster. With none, an element that ran past the end was cut short, not damaged. */
  private async resync(ranPastEnd = false): Promise<void> {
    const cluster = await findCluster(this.source.reader, this.position + 1, Infinity);
    if (!cluster && ranPastEnd) return this.stop(true);
    this.report?.damaged();
    this.position = cluster?.position ?? Infinity;
  }

  private stop(isTruncated: boolean): void {
    if (isTruncated) this.report?.truncated();
    this.position = Infinity;
  }
}
