import type { ByteReader } from '../../foundation/byte-reader.js';
import type { MediaFormat } from '../../media/media-format.js';
import type { Box } from './boxes.js';
import type { SampleIndex } from './sample-index.js';

/** PCM is indexed a frame at a time, and is handed on in runs of up to this many. */
export const PCM_RUN_FRAMES = 2048;

/** The size of one frame, for formats where each frame counts as a sample. */
export function pcmFrameBytes(format: MediaFormat | undefined): number | undefined {
  return format?.kind === 'audio' ? format.blockAlignBytes : undefined;
}

/** The entries of a table box, as many as it claims or as fit. */
function table(box: Box | undefined, entryBytes: number): { reader: ByteReader; count: number } | undefined {
  if (!box) return undefined;
  const { reader } = box.full();
  return { reader, count: Math.min(reader.u32(), Math.floor(reader.remaining / entryBytes)) };
}

/** Steps through (count, value) pairs. Past the end, the last value holds. */
function runLengths(box: Box | undefined): () => number {
  const runs = table(box, 8);
  let left = 0;
  let value = 0;
  return () => {
    while (left === 0 && runs && runs.count-- > 0) [left, value] = [runs.reader.u32(), runs.reader.i32()];
    if (left > 0) left--;
    return value;
  };
}

function sampleSizes(stbl: Box): { count: number; fixedBytes: number; next: () => number } {
  const compact = stbl.find('stz2');
  const { reader } = (compact ?? stbl.require('stsz')).full();
  const field = reader.u32();
  const claimed = reader.u32();
  if (!compact && field > 0) return { count: claimed, fixedBytes: field, next: () => field };
  const bits = compact ? field & 0xff : 32;
  let byte = 0;
  let nibbles = 0;
  const nibble = (): number => (nibbles++ % 2 === 0 ? (byte = reader.u8()) >> 4 : byte & 0xf);
  const next = { 4: nibble, 8: () => reader.u8(), 16: () => reader.u16() }[bits] ?? (() => reader.u32());
  return { count: Math.min(claimed, Math.floor((reader.remaining * 8) / (bits || 32))), fixedBytes: 0, next };
}

function* chunks(stbl: Box): Generator<{ position: number; sampleCount: number; description: number }> {
  const large = stbl.find('co64');
  const offsets = table(large ?? stbl.require('stco'), large ? 8 : 4)!;
  const runs = table(stbl.require('stsc'), 12)!;
  const nextFirstChunk = (): number => (runs.count-- > 0 ? runs.reader.u32() : Infinity);
  let firstChunk = nextFirstChunk();
  let run = { sampleCount: 0, description: 0 };
  for (let chunk = 1; chunk <= offsets.count; chunk++) {
    for (; firstChunk <= chunk; firstChunk = nextFirstChunk()) {
      run = { sampleCount: runs.reader.u32(), description: Math.max(0, runs.reader.u32() - 1) };
    }
    yield { position: large ? offsets.reader.u64() : offsets.reader.u32(), ...run };
  }
}

/** Adds the samples of an stbl box to an index. */
export function readSampleTable(stbl: Box, formats: readonly MediaFormat[], index: SampleIndex): void {
  if (!stbl.find('stsz') && !stbl.find('stz2')) return;
  const sizes = sampleSizes(stbl);
  if (sizes.count === 0) return;
  const nextDuration = runLengths(stbl.find('stts'));
  const nextOffset = runLengths(stbl.find('ctts'));
  const syncs = table(stbl.find('stss'), 4);
  const allSync = !syncs?.count || formats[0]?.kind === 'audio';
  let nextSync = 0;
  let number = 0;
  const firstDuration = runLengths(stbl.find('stts'))();
  const frameBytes = sizes.fixedBytes > 0 && firstDuration === 1 ? pcmFrameBytes(formats[0]) : undefined;
  index.budget.check(frameBytes ? sizes.count / PCM_RUN_FRAMES : sizes.count);
  for (const { position: chunkStart, sampleCount, description } of chunks(stbl)) {
    const chunkEnd = Math.min(number + sampleCount, sizes.count);
    for (let position = chunkStart; number < chunkEnd;) {
      const count = frameBytes ? Math.min(PCM_RUN_FRAMES, chunkEnd - number) : 1;
      number += count;
      while (nextSync < number && syncs && syncs.count-- > 0) nextSync = syncs.reader.u32();
      const sizeBytes = frameBytes ? count * frameBytes : sizes.next();
      const isSync = allSync || nextSync === number;
      const sample = {
        position,
        sizeBytes,
        decodeTime: index.endTime,
        compositionOffset: nextOffset(),
        isSync,
        description,
      };
      index.add(sample, frameBytes ? count : Math.max(0, nextDuration()));
      position += sizeBytes;
    }
  }
}
