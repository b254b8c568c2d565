import type { SourceReader } from '../../datasource/source-reader.js';
import { ByteReader } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import { loadBox, readBoxHeader, readWideField, type Box, type BoxHeader } from './boxes.js';
import type { Mp4Track } from './movie.js';

const MFRO_BYTES = 16;
const SIDX_REFERENCE_BYTES = 12;
const SIDX_SIZE_MASK = 0x7fff_ffff;

/** Where a file's own indexes say that a time lies. Writers get them wrong, so they only say where to start looking. */
export interface Hint {
  /** On the media's timeline, before edits. */
  readonly timeUs: number;
  /** Of a moof, or of a box before one. */
  readonly position: number;
}

/** By track ID, in file order: from the mfra box at the end of the file, or else from the sidx boxes after moov. */
export async function readHints(
  reader: SourceReader,
  moovEnd: number,
  tracks: readonly Mp4Track[],
): Promise<Map<number, Hint[]>> {
  const hints = new Map<number, Hint[]>();
  let header = await readBoxHeader(reader, moovEnd);
  for (; header && header.type !== 'moof' && header.type !== 'mdat'; header = await readBoxHeader(reader, header.end)) {
    const { end } = header;
    const sidx = header.type === 'sidx' ? await loadBox(reader, header) : undefined;
    const index = sidx && unlessMalformed(() => readSegmentIndex(sidx, end));
    if (index) hints.set(index.id, index.hints);
  }
  const mfra = await findRandomAccessBox(reader);
  for (const tfra of (mfra && (await loadBox(reader, mfra)))?.all('tfra') ?? []) {
    const index = unlessMalformed(() => readRandomAccessTable(tfra, tracks));
    if (index && index.hints.length > (hints.get(index.id)?.length ?? 0)) hints.set(index.id, index.hints);
  }
  return hints;
}

/** The last hint marks the end of what the box covers. */
function readSegmentIndex(sidx: Box, boxEnd: number): { id: number; hints: Hint[] } | undefined {
  const { reader, version } = sidx.full();
  const id = reader.u32();
  const timescale = reader.u32();
  let time = readWideField(reader, version);
  let position = boxEnd + readWideField(reader, version);
  reader.skip(2);
  const count = Math.min(reader.u16(), Math.floor(reader.remaining / SIDX_REFERENCE_BYTES));
  if (timescale === 0) return undefined;
  const hints = [{ timeUs: ticksToUs(time, timescale), position }];
  while (hints.length <= count) {
    position += reader.u32() & SIDX_SIZE_MASK;
    time += reader.u32();
    reader.skip(4);
    hints.push({ timeUs: ticksToUs(time, timescale), position });
  }
  return { id, hints };
}

async function findRandomAccessBox(reader: SourceReader): Promise<BoxHeader | undefined> {
  const { sizeBytes } = reader.source;
  if (sizeBytes === undefined || sizeBytes < MFRO_BYTES) return undefined;
  const tail = await reader.read(sizeBytes - MFRO_BYTES, MFRO_BYTES);
  if (tail.length < MFRO_BYTES) return undefined;
  const mfro = new ByteReader(tail, 'its mfro box');
  mfro.skip(4);
  if (mfro.latin1(4) !== 'mfro') return undefined;
  mfro.skip(4);
  const header = await readBoxHeader(reader, sizeBytes - mfro.u32());
  return header?.type === 'mfra' ? header : undefined;
}

function readRandomAccessTable(tfra: Box, tracks: readonly Mp4Track[]): { id: number; hints: Hint[] } | undefined {
  const { reader, version } = tfra.full();
  const id = reader.u32();
  const timescale = tracks.find((track) => track.id === id)?.timescale;
  if (!timescale) return undefined;
  const widths = reader.u32();
  // The numbers of the traf, the trun and the sample.
  const numberBytes = ((widths >> 4) & 3) + ((widths >> 2) & 3) + (widths & 3) + 3;
  const hints: Hint[] = [];
  for (let left = reader.u32(); left > 0; left--) {
    const timeUs = ticksToUs(readWideField(reader, version), timescale);
    const position = readWideField(reader, version);
    reader.skip(numberBytes);
    if (position !== hints.at(-1)?.position) hints.push({ timeUs, position });
  }
  return { id, hints };
}
