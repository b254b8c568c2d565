// The module that the soft audio codecs share. Each codec has an instance to itself, so state is kept in globals, and
// builds only its own tables. What each export promises is written where the host declares it.
import { Bits } from './dsp/bits';
import { input } from './ports';
import { allocate, Span } from './span';

export * from './aac/exports';
export * from './flac/exports';
export * from './gsm/exports';
export * from './mpeg-audio/exports';
export { fitPacket, outputSamples } from './ports';
export * from './vorbis/exports';

export function allocateWords(count: i32): Span<i32> {
  return allocate<i32>(count);
}

export function loadBits(sizeBytes: i32, isLowFirst: bool): void {
  Bits.load(input.items, sizeBytes, isLowFirst);
}

export function readBits(count: i32): i32 {
  return Bits.read(count);
}

export function readBitsLowFirst(count: i32): i32 {
  return Bits.readLowFirst(count);
}

export function skipBits(count: i32): void {
  Bits.position += count;
}

export function alignToByte(): void {
  Bits.alignToByte();
}

export function remainingBits(): i32 {
  return Bits.end - Bits.position;
}
