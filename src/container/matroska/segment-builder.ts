import { totalBytes, u64, type ByteParts } from '../../foundation/byte-parts.js';
import type { RecordingFile } from '../recording-file.js';
import {
  element,
  floatElement,
  textElement,
  uintElement,
  unsigned,
  vint,
  voidElement,
} from '../../media/ebml/element-builder.js';
import { Id } from '../../media/ebml/element-ids.js';
import { NS_PER_SECOND } from './nanoseconds.js';

const UNKNOWN_SIZE = Uint8Array.of(1, 255, 255, 255, 255, 255, 255, 255);
/** A SeekHead's room: its header and a Void's, and an entry with a position of eight bytes for each element. */
const SeekHeadBytes = { FIXED: 15, ENTRY: 21 } as const;
const DURATION_BYTES = 11;
const CUES_HEADER_BYTES = 12;
/** Where there is no picture to seek to, sound gets a cue this often. */
const SOUND_CUE_INTERVAL_NS = 2 * NS_PER_SECOND;

/** The most that a cluster's header and timestamp take, with its cue point. */
export const CLUSTER_OVERHEAD_BYTES = 22 + 28;

export interface ClusterBlock {
  /** The whole SimpleBlock or BlockGroup. */
  readonly parts: ByteParts;
  readonly trackNumber: number;
  readonly ticks: number;
  readonly kind: 'keyFrame' | 'otherFrame' | 'sound' | 'other';
}

export interface SegmentDescription {
  readonly docType: string;
  readonly tickNs: number;
  /** The children of Info, other than the timestamp scale and the duration. */
  readonly info: ByteParts;
  /** Of the elements that will be added besides Info, clusters and Cues. */
  readonly elementCount: number;
}

/** Lays out a Matroska file. Until it is finished its size is unknown, and padding stands for its SeekHead. */
export class SegmentBuilder {
  private readonly ebmlHeader: ByteParts;
  private readonly bodyPosition: number;
  private readonly seekHeadBytes: number;
  private readonly seeks: ByteParts[] = [];
  private readonly cuePoints: Uint8Array[] = [];
  private cueBytes = 0;
  private lastCueTicks = -Infinity;

  constructor(
    private readonly file: RecordingFile,
    private readonly description: SegmentDescription,
  ) {
    this.ebmlHeader = element(
      Id.EBML,
      uintElement(Id.EBML_VERSION, 1),
      uintElement(Id.EBML_READ_VERSION, 1),
      uintElement(Id.EBML_MAX_ID_LENGTH, 4),
      uintElement(Id.EBML_MAX_SIZE_LENGTH, 8),
      textElement(Id.DOC_TYPE, description.docType),
      uintElement(Id.DOC_TYPE_VERSION, 4),
      uintElement(Id.DOC_TYPE_READ_VERSION, 2),
    );
    this.bodyPosition = totalBytes([...this.ebmlHeader, unsigned(Id.SEGMENT), UNKNOWN_SIZE]);
    this.seekHeadBytes = SeekHeadBytes.FIXED + (description.elementCount + 2) * SeekHeadBytes.ENTRY;
  }

  /** What finishing adds to the file. */
  get indexBytes(): number {
    return CUES_HEADER_BYTES + this.cueBytes;
  }

  async writeHeader(): Promise<void> {
    this.seeks.push(seekEntry(Id.INFO, this.seekHeadBytes));
    await this.file.append([this.header(UNKNOWN_SIZE, voidElement(this.seekHeadBytes), 0)]);
  }

  /** Lists the element that is appended next in the SeekHead. */
  announce(id: number): void {
    this.seeks.push(seekEntry(id, this.file.sizeBytes - this.bodyPosition));
  }

  async writeCluster(ticks: number, blocks: readonly ClusterBlock[]): Promise<void> {
    const offset = this.file.sizeBytes - this.bodyPosition;
    const body = blocks.flatMap(({ parts }) => parts);
    await this.file.append(element(Id.CLUSTER, uintElement(Id.TIMESTAMP, ticks), body));
    const cued = this.chooseCue(blocks);
    if (!cued) return;
    const positions = [uintElement(Id.CUE_TRACK, cued.trackNumber), uintElement(Id.CUE_CLUSTER_POSITION, offset)];
    const time = uintElement(Id.CUE_TIME, Math.max(0, cued.ticks));
    const point = Buffer.concat(element(Id.CUE_POINT, time, element(Id.CUE_TRACK_POSITIONS, ...positions)));
    this.cuePoints.push(point);
    this.cueBytes += point.length;
    this.lastCueTicks = cued.ticks;
  }

  /** Lets players show the length of a file that is never finished, and seek in it. */
  async updateDuration(durationNs: number): Promise<void> {
    await this.file.write(0, [this.header(UNKNOWN_SIZE, voidElement(this.seekHeadBytes), durationNs)]);
  }

  /** If there is no room for the cues, the file still gets its size and duration. */
  async finish(durationNs: number): Promise<void> {
    const cuesSeek = seekEntry(Id.CUES, this.file.sizeBytes - this.bodyPosition);
    try {
      if (this.cuePoints.length === 0) return;
      await this.file.append(element(Id.CUES, Buffer.concat(this.cuePoints)), () => this.file.sync());
      this.seeks.push(cuesSeek);
    } finally {
      const seekHead = element(Id.SEEK_HEAD, ...this.seeks);
      const padded = [...seekHead, ...voidElement(this.seekHeadBytes - totalBytes(seekHead))];
      const size = vint(this.file.sizeBytes - this.bodyPosition, UNKNOWN_SIZE.length);
      await this.file.write(0, [this.header(size, padded, durationNs)]);
    }
  }

  private chooseCue(blocks: readonly ClusterBlock[]): ClusterBlock | undefined {
    const first = (wanted: ClusterBlock['kind']): ClusterBlock | undefined =>
      blocks.find(({ kind }) => kind === wanted);
    const sound = first('otherFrame') ? undefined : first('sound');
    const isDue = sound && (sound.ticks - this.lastCueTicks) * this.description.tickNs >= SOUND_CUE_INTERVAL_NS;
    return first('keyFrame') ?? (isDue ? sound : undefined);
  }

  private header(segmentSize: Uint8Array, seekHead: ByteParts, durationNs: number): Uint8Array {
    const { tickNs, info } = this.description;
    const duration = durationNs > 0 ? floatElement(Id.DURATION, durationNs / tickNs) : voidElement(DURATION_BYTES);
    const infoElement = element(Id.INFO, uintElement(Id.TIMESTAMP_SCALE, tickNs), duration, info);
    return Buffer.concat([...this.ebmlHeader, unsigned(Id.SEGMENT), segmentSize, ...seekHead, ...infoElement]);
  }
}

function seekEntry(id: number, offset: number): ByteParts {
  return element(Id.SEEK, uintElement(Id.SEEK_ID, id), element(Id.SEEK_POSITION, u64(offset)));
}
