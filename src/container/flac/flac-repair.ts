import type { SourceReader } from '../../datasource/source-reader.js';
import { zeros } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import { FLAC_BLOCK_HEADER_BYTES, FlacBlockType, IS_LAST_FLAC_BLOCK } from '../../media/codec-config/flac-blocks.js';
import { crc16 } from '../../media/codec-config/flac-crc.js';
import { parseFlacStreamInfo, type FlacSampleLayout } from '../../media/codec-config/flac.js';
import { skipLeadingTags } from '../id3/tag-bounds.js';
import type { RecordingFile } from '../recording-file.js';
import { NOTHING_TO_KEEP, type RepairPlan } from '../repair-plan.js';
import { sameLayout } from './flac-run.js';
import { FrameAppender } from './frame-appender.js';
import { FrameReader, type FlacFrame } from './frame-reader.js';
import { readMetadataBlocks } from './metadata-blocks.js';

const BATCH_BYTES = 4 * 1024 * 1024;

/** The copy has the original's metadata and intact frames, under the right totals and MD5. */
export async function planFlacRepair(reader: SourceReader, sizeBytes: number): Promise<RepairPlan | undefined> {
  const blocks = await readMetadataBlocks(reader, await skipLeadingTags(reader));
  if (!blocks.streamInfo) throw new MediaError('malformed', 'it has no FLAC stream information');
  const stated = parseFlacStreamInfo(blocks.streamInfo);
  const frames = new FrameReader(reader, stated);
  const last = await frames.findLastFrame(blocks.end, sizeBytes);
  if (!last) throw new MediaError('malformed', NOTHING_TO_KEEP);
  const { number, blockFrames, isVariable } = last.header;
  const countsFrames = isVariable || stated.minBlockFrames !== stated.maxBlockFrames;
  if (number * (countsFrames ? 1 : stated.maxBlockFrames) + blockFrames === stated.totalFrames) return undefined;

  return async (file) => {
    await file.appendFrom(reader, 0, blocks.end);
    const seekTable = blocks.positions.get(FlacBlockType.SEEK_TABLE);
    if (seekTable !== undefined) await turnIntoPadding(reader, file, seekTable);
    const appender = new FrameAppender(file, stated);
    let streamInfo: Uint8Array;
    let keptBytes: number;
    try {
      keptBytes = await copyFrames(frames, blocks.end, stated, appender);
    } finally {
      streamInfo = await appender.finish();
    }
    await file.write(blocks.positions.get(FlacBlockType.STREAM_INFO)! + FLAC_BLOCK_HEADER_BYTES, [streamInfo]);
    const tracks = [{ kind: 'audio', packetCount: appender.blockCount }];
    return { durationUs: appender.durationUs, tracks, hasLoss: blocks.end + keptBytes < sizeBytes };
  };
}

/** For a seek table, whose points may lead to frames that have moved or are gone. */
async function turnIntoPadding(reader: SourceReader, file: RecordingFile, position: number): Promise<void> {
  const header = Buffer.from(await reader.read(position, FLAC_BLOCK_HEADER_BYTES));
  header[0] = (header[0]! & IS_LAST_FLAC_BLOCK) | FlacBlockType.PADDING;
  await file.write(position, [header, zeros(header.readUIntBE(1, 3))]);
}

/** Gives how many bytes of the original were kept. */
async function copyFrames(
  frames: FrameReader,
  start: number,
  layout: FlacSampleLayout,
  appender: FrameAppender,
): Promise<number> {
  const batch: Uint8Array[] = [];
  let keptBytes = 0;
  let appendedBytes = 0;
  for (let frame = await nextIntact(frames, start); frame; frame = await nextIntact(frames, frame.end)) {
    if (!sameLayout(frame.layout, layout)) throw new MediaError('unsupported', 'its format changes on the way');
    batch.push(frame.data);
    keptBytes += frame.data.length;
    if (keptBytes - appendedBytes < BATCH_BYTES) continue;
    await appender.append(batch.splice(0));
    appendedBytes = keptBytes;
  }
  await appender.append(batch);
  return keptBytes;
}

async function nextIntact(frames: FrameReader, position: number): Promise<FlacFrame | undefined> {
  const frame = await frames.frameAt(position);
  return frame && crc16(frame.data) === 0 ? frame : frames.findFrame(position);
}
