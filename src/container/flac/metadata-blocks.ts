import type { SourceReader } from '../../datasource/source-reader.js';
import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import {
  FLAC_BLOCK_HEADER_BYTES,
  FLAC_MARKER,
  FlacBlockType,
  flacBlockTypeOf,
  IS_LAST_FLAC_BLOCK,
} from '../../media/codec-config/flac-blocks.js';
import { FLAC_STREAM_INFO_BYTES } from '../../media/codec-config/flac.js';
import { XiphMetadata } from '../xiph/xiph-metadata.js';

const MAX_BLOCKS = 10_000;
const MAX_SEEK_POINTS = 100_000;
const SEEK_POINT_BYTES = 18;
const CueSheet = { TRACK_COUNT_OFFSET: 395, TRACK_BYTES: 36, INDEX_BYTES: 12 } as const;
const READ_TYPES: readonly number[] = Object.values(FlacBlockType).filter((type) => type !== FlacBlockType.PADDING);

interface SeekPoint {
  readonly frame: number;
  /** From the first frame's header. */
  readonly offsetBytes: number;
}

export interface FlacBlocks {
  streamInfo?: Uint8Array;
  seekPoints: SeekPoint[];
  /** Where the tracks of a cue sheet start. */
  trackStartFrames: number[];
  readonly metadata: XiphMetadata;
  /** Where the header of the first block of each type is. */
  readonly positions: Map<number, number>;
  end: number;
}

/** Reads the marker and the blocks after it. A stream that was joined mid-way has neither. */
export async function readMetadataBlocks(reader: SourceReader, start: number): Promise<FlacBlocks> {
  const blocks: FlacBlocks = {
    seekPoints: [],
    trackStartFrames: [],
    metadata: new XiphMetadata(),
    positions: new Map(),
    end: start,
  };
  if (latin1(await reader.read(start, FLAC_MARKER.length)) !== FLAC_MARKER) return blocks;
  blocks.end += FLAC_MARKER.length;
  for (let count = 0; count < MAX_BLOCKS; count++) {
    const header = new ByteReader(await reader.read(blocks.end, FLAC_BLOCK_HEADER_BYTES), 'its FLAC metadata');
    const flagAndType = header.u8();
    // No block was marked as the last, and this is a frame.
    if (flagAndType === 0xff) return blocks;
    const type = flacBlockTypeOf(flagAndType);
    const sizeBytes = header.u24();
    if (!blocks.positions.has(type)) blocks.positions.set(type, blocks.end);
    if (READ_TYPES.includes(type))
      addBlock(blocks, type, await reader.read(blocks.end + FLAC_BLOCK_HEADER_BYTES, sizeBytes));
    blocks.end += FLAC_BLOCK_HEADER_BYTES + sizeBytes;
    if (flagAndType & IS_LAST_FLAC_BLOCK) return blocks;
  }
  throw new MediaError('limit', `it has more than ${MAX_BLOCKS} metadata blocks`);
}

function addBlock(blocks: FlacBlocks, type: number, body: Uint8Array): void {
  if (type === FlacBlockType.STREAM_INFO) blocks.streamInfo ??= body.subarray(0, FLAC_STREAM_INFO_BYTES);
  else if (type === FlacBlockType.SEEK_TABLE) blocks.seekPoints = readSeekTable(body);
  else if (type === FlacBlockType.CUE_SHEET) blocks.trackStartFrames = readCueSheet(body);
  else blocks.metadata.addFlacBlock(type, body);
}

function readSeekTable(body: Uint8Array): SeekPoint[] {
  const reader = new ByteReader(body, 'its seek table');
  return Array.from({ length: Math.min(MAX_SEEK_POINTS, Math.floor(body.length / SEEK_POINT_BYTES)) }, () => {
    const point = { frame: reader.u64(), offsetBytes: reader.u64() };
    reader.skip(2);
    return point;
  });
}

function readCueSheet(body: Uint8Array): number[] {
  const reader = new ByteReader(body.subarray(CueSheet.TRACK_COUNT_OFFSET + 1), 'its cue sheet');
  const starts: number[] = [];
  // The last track is the lead-out.
  const trackCount = (body[CueSheet.TRACK_COUNT_OFFSET] ?? 0) - 1;
  while (starts.length < trackCount && reader.remaining >= CueSheet.TRACK_BYTES) {
    const trackFrame = reader.u64();
    // Number, ISRC, flags and reserved bytes.
    reader.skip(1 + 12 + 14);
    let pregapFrames = 0;
    for (let left = reader.u8(); left > 0 && reader.remaining >= CueSheet.INDEX_BYTES; left--) {
      const indexFrames = reader.u64();
      if (reader.u8() === 1) pregapFrames = indexFrames;
      reader.skip(3);
    }
    starts.push(trackFrame + pregapFrames);
  }
  return starts;
}
