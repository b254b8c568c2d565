import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { printable } from '../../foundation/printable.js';
import { Id, TOP_LEVEL_IDS } from '../../media/ebml/element-ids.js';
import type { CoverArt } from '../media-extractor.js';
import { Element, findElement, loadElement, MAX_ELEMENT_BYTES, readHeader, type ElementHeader } from './ebml.js';
import { findCoverArt } from './matroska-metadata.js';
import { NS_PER_SECOND } from './nanoseconds.js';

const DEFAULT_TICK_NS = 1_000_000;
const MAX_TICK_NS = 60 * NS_PER_SECOND;
const MAX_HEAD_ELEMENTS = 4096;
const MAX_SEEK_ENTRIES = 100_000;
const MAX_FOLLOWED_ENTRIES = 64;
const MAX_TAGS_ELEMENTS = 8;

/** All that a Segment says of itself, outside its clusters. */
export class SegmentHead {
  docType = 'matroska';
  info = new Element(Id.INFO, new Uint8Array(0));
  tracks: Element | undefined;
  chapters: Element | undefined;
  readonly tags: Element[] = [];
  coverArt: CoverArt | undefined;
  /** Not read until the first seek. */
  cuesPosition: number | undefined;
  /** Undefined if there is no cluster. */
  firstClusterPosition: number | undefined;
  /** Every one that was come across, clusters apart. */
  readonly elements: ElementHeader[] = [];
  private readonly visited = new Set<number>();
  private readonly pointedTo: number[] = [];

  private constructor(
    private readonly reader: SourceReader,
    readonly segment: ElementHeader,
  ) {}

  /** Reads up to the first cluster, and then, if the source can seek, what SeekHeads point to. */
  static async read(reader: SourceReader): Promise<SegmentHead> {
    const ebml = await readHeader(reader, 0);
    const damaged = new MediaError('malformed', 'its Matroska header is damaged or cut short');
    if (ebml?.id !== Id.EBML) throw damaged;
    const docType = (await loadElement(reader, ebml, 'its header')).text(Id.DOC_TYPE) ?? 'matroska';
    if (docType !== 'matroska' && docType !== 'webm') {
      throw new MediaError('unsupported', `it is an EBML document of type ${printable(docType.slice(0, 32))}`);
    }
    const segment = await findElement(reader, [Id.SEGMENT], ebml.end, Infinity, () => Promise.resolve(true));
    if (!segment) throw damaged;
    // A recorder that was stopped before it could fill in the size leaves 0.
    const head = new SegmentHead(reader, segment.end > segment.bodyPosition ? segment : { ...segment, end: Infinity });
    head.docType = docType;
    await head.readToFirstCluster();
    if (reader.source.seekable) await head.followSeekHeads();
    return head;
  }

  /** How long a tick of a timestamp lasts. */
  readTickNs(): number {
    const tickNs = this.info.uint(Id.TIMESTAMP_SCALE) || DEFAULT_TICK_NS;
    if (tickNs > MAX_TICK_NS) throw new MediaError('malformed', 'its timestamp scale is out of range');
    return tickNs;
  }

  private async readToFirstCluster(): Promise<void> {
    let position = this.segment.bodyPosition;
    for (let count = 0; count < MAX_HEAD_ELEMENTS; count++) {
      let header = await readHeader(this.reader, position);
      const isPadding = header?.id === Id.VOID || header?.id === Id.CRC_32;
      if (!header || !(isPadding || TOP_LEVEL_IDS.includes(header.id))) {
        header = await findElement(this.reader, TOP_LEVEL_IDS, position, Infinity, () => Promise.resolve(true));
      }
      if (!header || header.id === Id.CLUSTER) {
        this.firstClusterPosition = header?.position;
        return;
      }
      await this.take(header);
      position = header.end === Infinity ? header.bodyPosition : header.end;
    }
    throw new MediaError('limit', `it has more than ${MAX_HEAD_ELEMENTS} elements before its first cluster`);
  }

  private async followSeekHeads(): Promise<void> {
    // The list grows as further SeekHeads are read.
    for (const position of this.pointedTo) {
      const header = this.visited.has(position) ? undefined : await readHeader(this.reader, position);
      if (header) await this.take(header);
    }
  }

  private async take(header: ElementHeader): Promise<void> {
    const { reader } = this;
    this.visited.add(header.position);
    this.elements.push(header);
    if (header.id === Id.ATTACHMENTS) this.coverArt ??= await findCoverArt(reader, header);
    else if (header.id === Id.CUES) this.cuesPosition = header.position;
    else if (header.id === Id.TRACKS) this.tracks ??= await loadElement(reader, header, 'its list of tracks');
    else if (header.id === Id.INFO && this.info.body.length === 0)
      this.info = await loadElement(reader, header, 'its header');
    // Playing can do without the rest.
    else if (header.end - header.bodyPosition > MAX_ELEMENT_BYTES) return;
    else if (header.id === Id.SEEK_HEAD) this.addSeekHead(await loadElement(reader, header, 'its index'));
    else if (header.id === Id.CHAPTERS) this.chapters ??= await loadElement(reader, header, 'its list of chapters');
    else if (header.id === Id.TAGS && this.tags.length < MAX_TAGS_ELEMENTS) {
      this.tags.push(await loadElement(reader, header, 'its list of tags'));
    }
  }

  private addSeekHead(seekHead: Element): void {
    for (const entry of seekHead.children(Id.SEEK, MAX_SEEK_ENTRIES)) {
      const id = entry.uint(Id.SEEK_ID);
      const offset = entry.uint(Id.SEEK_POSITION);
      if (offset === undefined || id === Id.CLUSTER) continue;
      const position = this.segment.bodyPosition + offset;
      if (id === Id.CUES) this.cuesPosition ??= position;
      else if (this.pointedTo.length < MAX_FOLLOWED_ENTRIES) this.pointedTo.push(position);
    }
  }
}
