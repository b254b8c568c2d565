import type { SourceReader } from '../../datasource/source-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import type { Chapter } from '../media-extractor.js';
import { MAX_CHAPTERS } from '../metadata-limits.js';
import type { Box } from './boxes.js';
import type { Mp4Track } from './movie.js';
import { takeSamples } from './sample-list.js';
import { decodeText } from './tags.js';

const MAX_TITLE_BYTES = 1024;
const LENGTH_FIELD_BYTES = 2;
const CHPL_TIMESCALE = 10_000_000;

/** From a chapter track, or else from Nero's list, which holds at most 255. A pipe gives only the list. */
export async function readChapters(reader: SourceReader, moov: Box, tracks: readonly Mp4Track[]): Promise<Chapter[]> {
  const track = tracks.find(({ isChapters, handler }) => isChapters && handler !== 'vide');
  const chapters = track && reader.source.seekable ? await readChapterTrack(reader, track) : [];
  const chpl = moov.find('udta', 'chpl');
  return chapters.length > 0 || !chpl ? chapters : (unlessMalformed(() => readChapterList(chpl)) ?? []);
}

async function readChapterTrack(reader: SourceReader, { samples, timescale, edits }: Mp4Track): Promise<Chapter[]> {
  const chapters: Chapter[] = [];
  for (const { position, sizeBytes, presentationTime, duration } of takeSamples(samples, 0, MAX_CHAPTERS)) {
    const edit = edits.find(({ mediaEnd }) => presentationTime < mediaEnd);
    if (!edit || presentationTime + duration < edit.mediaStart) continue;
    const data = await reader.read(position, Math.min(sizeBytes, LENGTH_FIELD_BYTES + MAX_TITLE_BYTES));
    if (data.length < LENGTH_FIELD_BYTES) continue;
    chapters.push({
      startUs: ticksToUs(Math.max(presentationTime, edit.mediaStart) + edit.shift, timescale),
      title: decodeText(data.subarray(LENGTH_FIELD_BYTES, LENGTH_FIELD_BYTES + ((data[0]! << 8) | data[1]!))),
    });
  }
  return chapters;
}

function readChapterList(chpl: Box): Chapter[] {
  const { reader, version } = chpl.full();
  if (version > 0) reader.skip(4);
  return Array.from({ length: reader.u8() }, () => ({
    startUs: ticksToUs(reader.u64(), CHPL_TIMESCALE),
    title: decodeText(reader.bytes(reader.u8())),
  }));
}
