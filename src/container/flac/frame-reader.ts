import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import {
  FLAC_MAX_FRAME_HEADER_BYTES,
  parseFlacFrameHeader,
  type FlacFrameHeader,
  type FlacSampleLayout,
} from '../../media/codec-config/flac.js';
import { findLast } from '../search.js';
import { findFrameHeader, follows } from './flac-signature.js';
import { measureFrame } from './frame-size.js';

/** The most that STREAMINFO can state. */
const MAX_FRAME_BYTES = 2 ** 24;
const MIN_READ_BYTES = 1024;
const SEARCH_BYTES = 4096;
const LAST_FRAME_SEARCH_BYTES = 64 * 1024;
/** Bytes spent on headers that lead to no frame, beyond those of real frames. Chance makes one in about 20 MB. */
const MAX_WASTED_BYTES = 256 * 1024 * 1024;

export interface FlacFrame {
  readonly position: number;
  readonly end: number;
  readonly header: FlacFrameHeader;
  /** With what the header defers to STREAMINFO filled in. */
  readonly layout: FlacSampleLayout;
  readonly data: Uint8Array;
}

/** Finds where frames start and end. */
export class FrameReader {
  private readBytes = MIN_READ_BYTES;
  private wastedBytes = 0;

  constructor(
    private readonly reader: SourceReader,
    private readonly streamInfo: FlacSampleLayout | undefined,
  ) {}

  /** The frame at a position where one is expected. It ends at the next header, if that is the one that should follow. */
  async frameAt(position: number): Promise<FlacFrame | undefined> {
    const { reader } = this;
    let wanted = this.readBytes;
    let data = reader.peek(position, wanted) ?? (await reader.read(position, wanted));
    const header = parseFlacFrameHeader(data);
    const layout = header && this.layoutOf(header);
    if (!header || !layout) return undefined;
    const verbatimBytes = (header.blockFrames * layout.channelCount * layout.bitsPerSample) / 8;
    let next = findFrameHeader(data, header.sizeBytes);
    while (!next && data.length === wanted && wanted < verbatimBytes + MIN_READ_BYTES) {
      const searched = data.length - FLAC_MAX_FRAME_HEADER_BYTES;
      data = await reader.read(position, (wanted *= 2));
      next = findFrameHeader(data, searched);
    }
    if (!next || !follows(header, next.header)) return this.checkedFrame(position, header);
    this.readBytes = next.offset + MIN_READ_BYTES;
    this.wastedBytes = Math.max(0, this.wastedBytes - next.offset);
    return { position, end: position + next.offset, header, layout, data: data.subarray(0, next.offset) };
  }

  /** The first intact frame that starts at `from` or later, and before `to`. */
  async findFrame(from: number, to = Infinity): Promise<FlacFrame | undefined> {
    for (let position = from; position < to;) {
      const data = await this.reader.read(position, SEARCH_BYTES);
      const found = findFrameHeader(data, 0);
      if (!found && data.length < SEARCH_BYTES) break;
      position += found?.offset ?? SEARCH_BYTES - FLAC_MAX_FRAME_HEADER_BYTES;
      if (!found || position >= to) continue;
      const frame = await this.checkedFrame(position++, found.header);
      if (frame) return frame;
    }
    return undefined;
  }

  /** The last intact frame that starts at `from` or later, and before `to`. */
  findLastFrame(from: number, to: number): Promise<FlacFrame | undefined> {
    return findLast(from, to, LAST_FRAME_SEARCH_BYTES, (start, end) => this.findFrame(start, end));
  }

  private async checkedFrame(position: number, header: FlacFrameHeader): Promise<FlacFrame | undefined> {
    const layout = this.layoutOf(header);
    for (let wanted = MIN_READ_BYTES * 4; layout; wanted *= 2) {
      const data = await this.reader.read(position, wanted);
      const size = measureFrame(data, header, layout.bitsPerSample);
      if (typeof size === 'number') {
        return { position, end: position + size, header, layout, data: data.subarray(0, size) };
      }
      if (size === 'short' && data.length === wanted && wanted < MAX_FRAME_BYTES) continue;
      this.wastedBytes += data.length;
      if (this.wastedBytes > MAX_WASTED_BYTES) throw new MediaError('limit', 'too many of its frames are damaged');
      break;
    }
    return undefined;
  }

  private layoutOf(header: FlacFrameHeader): FlacSampleLayout | undefined {
    const sampleRate = header.sampleRate || this.streamInfo?.sampleRate;
    const bitsPerSample = header.bitsPerSample || this.streamInfo?.bitsPerSample;
    return sampleRate && bitsPerSample ? { sampleRate, bitsPerSample, channelCount: header.channelCount } : undefined;
  }
}
